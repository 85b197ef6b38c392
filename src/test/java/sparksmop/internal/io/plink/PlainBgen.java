package sparksmop.internal.io.plink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;

/**
 * Writes what plink2 reads but does not write: BGEN that is not packed, with mixed ploidy and any
 * number of bits. It names no people.
 */
final class PlainBgen {
  private static final int PEOPLE = 11;
  private static final int VARIANTS = 20;

  private PlainBgen() {}

  /**
   * Variant j has j + leastBits bits, and is phased if j is odd. Also writes the .sample, and
   * NAME.dosages with a line for each variant: the copies of its first allele, or -1 for no call.
   */
  static Path write(
      Path folder, String name, int leastBits, int mostPloidy, List<String> lastAlleles)
      throws IOException {
    Random random = new Random(1);
    ByteBuffer out = ByteBuffer.allocate(1 << 14).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(23)
        .putInt(23)
        .putInt(VARIANTS)
        .putInt(PEOPLE)
        .putInt(0)
        .put(new byte[3])
        .putInt(2 << 2);
    List<String> dosages = new ArrayList<>();
    for (int j = 0; j < VARIANTS; j++) {
      for (String text : List.of("site" + j, "rs" + j, "01")) {
        out.putShort((short) text.length()).put(text.getBytes(UTF_8));
      }
      List<String> alleles = j < VARIANTS - 1 ? List.of("A", "GT") : lastAlleles;
      out.putInt(100 + j).putShort((short) alleles.size());
      alleles.forEach(allele -> out.putInt(allele.length()).put(allele.getBytes(UTF_8)));
      double[] copies = putProbabilities(out, j + leastBits, j % 2, mostPloidy, random);
      dosages.add(Arrays.stream(copies).mapToObj(Double::toString).collect(joining(" ")));
    }
    Files.write(folder.resolve(name + ".dosages"), dosages);
    StringBuilder sample = new StringBuilder("ID missing ill\n0 0 B\n");
    for (int person = 0; person < PEOPLE; person++) {
      sample.append("p").append(person).append(" 0 ").append(person % 2).append('\n');
    }
    Files.writeString(folder.resolve(name + ".sample"), sample);
    return Files.write(folder.resolve(name + ".bgen"), Arrays.copyOf(out.array(), out.position()));
  }

  /** Returns the dosages that the probabilities stand for, with a haploid one doubled. */
  private static double[] putProbabilities(
      ByteBuffer out, int bits, int phased, int mostPloidy, Random random) {
    byte[] states = new byte[PEOPLE];
    double[] dosages = new double[PEOPLE];
    BitSet packed = new BitSet();
    int at = 0;
    for (int person = 0; person < PEOPLE; person++) {
      int ploidy = person % 4 == 1 ? 1 : mostPloidy;
      boolean missing = person == 6;
      states[person] = (byte) (ploidy | (missing ? 0x80 : 0));
      dosages[person] = missing ? -1 : 0;
      long left = missing ? 0 : (1L << bits) - 1;
      for (int k = 0; k < ploidy; k++) {
        long probability = random.nextLong(left + 1);
        left -= phased == 1 ? 0 : probability;
        int copies = phased == 1 ? 1 : ploidy - k;
        dosages[person] += 2.0 / ploidy * copies * (double) probability / (Math.pow(2, bits) - 1);
        for (int bit = 0; bit < bits; bit++) {
          packed.set(at++, ((probability >>> bit) & 1) == 1);
        }
      }
    }
    byte[] bytes = Arrays.copyOf(packed.toByteArray(), (at + 7) / 8);
    out.putInt(10 + PEOPLE + bytes.length).putInt(PEOPLE).putShort((short) 2);
    out.put((byte) 1)
        .put((byte) mostPloidy)
        .put(states)
        .put((byte) phased)
        .put((byte) bits)
        .put(bytes);
    return dosages;
  }
}

package sparksmop.internal.generate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static sparksmop.internal.linalg.coded.TwoBitVector.LOW_BITS;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import sparksmop.internal.Require;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.model.LinearModel;

/**
 * A seeded cohort as a PLINK file set, with a trait that a few variants explain. Runs of
 * neighbouring variants share an allele frequency from 1/32 to 1/2, and within a run the
 * correlation of two variants is 0.75 to the power of their distance. One call in 500 is missing. A
 * word of 64 alleles is drawn at a time, so that 10^10 calls take seconds.
 */
public final class Cohort {
  /** The mean length of a run of linked variants. */
  private static final int LINKED = 20;

  /** An allele frequency is a fraction of so many binary digits. */
  private static final int FREQUENCY_BITS = 5;

  /** How many in 32 alleles are those of the variant before, within a run. */
  private static final int KEPT = 24;

  private static final double MISSING_RATE = 0.002;
  private static final byte[] HEADER = {0x6c, 0x1b, 1};

  private final int people;
  private final int variants;
  private final long seed;
  private final LinearModel truth;
  private final double[] trait;

  public Cohort(int people, int variants, int nonZeros, double noiseSd, long seed) {
    Problem.checkShape(people, variants);
    Problem.checkNonZeros(nonZeros, variants);
    Require.nonNegative("--noise-sd", noiseSd);
    this.people = people;
    this.variants = variants;
    SplittableRandom random = new SplittableRandom(seed);
    long[] causal = random.longs(0, variants).distinct().limit(nonZeros).sorted().toArray();
    truth = new LinearModel(causal, Problem.drawCoefficients(nonZeros, random), 0, variants, 0);
    trait = new double[people];
    Arrays.setAll(trait, person -> noiseSd * random.nextGaussian());
    this.seed = random.nextLong();
  }

  /** The effect of each copy of a causal variant's first allele. */
  public LinearModel truth() {
    return truth;
  }

  /** The name of a variant's column. */
  public static String name(int variant) {
    return id(variant) + "_A";
  }

  /** Writes the calls, and adds their effects to the trait. To be called once, before the .fam. */
  public void writeBed(OutputStream out) throws IOException {
    out.write(HEADER);
    SplittableRandom random = new SplittableRandom(seed);
    long[] causal = truth.indices();
    double[] effects = truth.values();
    long[] alleles = new long[TwoBitVector.wordsFor(people)];
    ByteBuffer calls =
        ByteBuffer.allocate(Long.BYTES * alleles.length).order(ByteOrder.LITTLE_ENDIAN);
    int frequency = 0;
    for (int variant = 0, term = 0; variant < variants; variant++) {
      boolean linked = variant > 0 && random.nextInt(LINKED) > 0;
      frequency = linked ? frequency : 1 + random.nextInt(1 << (FREQUENCY_BITS - 1));
      for (int w = 0; w < alleles.length; w++) {
        long kept = linked ? draw(KEPT, random) : 0;
        alleles[w] = (alleles[w] & kept) | (draw(frequency, random) & ~kept);
      }
      if (term < causal.length && causal[term] == variant) {
        addEffect(alleles, effects[term++]);
      }
      encode(alleles, calls, random);
      out.write(calls.array(), 0, (people + 3) / 4);
    }
  }

  public void writeBim(OutputStream out) throws IOException {
    writeLines(out, variants, variant -> "1\t" + id(variant) + "\t0\t" + (variant + 1) + "\tA\tG");
  }

  public void writeFam(OutputStream out) throws IOException {
    writeLines(
        out,
        people,
        person -> "p" + (person + 1) + " p" + (person + 1) + " 0 0 0 " + trait[person]);
  }

  private static String id(int variant) {
    return "v" + (variant + 1);
  }

  /**
   * Bits that are 1 with a probability of so many 32nds: each digit halves it, or its complement.
   */
  private static long draw(int frequency, SplittableRandom random) {
    long bits = 0;
    for (int digit = Integer.numberOfTrailingZeros(frequency); digit < FREQUENCY_BITS; digit++) {
      bits = ((frequency >> digit) & 1) == 1 ? bits | random.nextLong() : bits & random.nextLong();
    }
    return bits;
  }

  private void addEffect(long[] alleles, double effect) {
    for (int person = 0; person < people; person++) {
      trait[person] +=
          effect * Long.bitCount((alleles[person / PER_WORD] >>> (2 * (person % PER_WORD))) & 3);
    }
  }

  /** A .bed has 00 for two first alleles, 10 for one, 11 for none and 01 for a missing call. */
  private void encode(long[] alleles, ByteBuffer calls, SplittableRandom random) {
    for (int w = 0; w < alleles.length; w++) {
      long both = alleles[w] & (alleles[w] >>> 1) & LOW_BITS;
      long either = (alleles[w] | (alleles[w] >>> 1)) & LOW_BITS;
      long present = -1L >>> (2 * Math.max((w + 1L) * PER_WORD - people, 0));
      calls.putLong(Long.BYTES * w, ~((both << 1) | either) & present);
    }
    for (double at = random.nextExponential() / MISSING_RATE;
        at < people;
        at += random.nextExponential() / MISSING_RATE) {
      int shift = 2 * ((int) at % 4);
      calls.put((int) at / 4, (byte) ((calls.get((int) at / 4) & ~(3 << shift)) | (1 << shift)));
    }
  }

  private static void writeLines(OutputStream out, int count, IntFunction<String> line)
      throws IOException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    for (int index = 0; index < count; index++) {
      writer.append(line.apply(index)).append('\n');
    }
    writer.flush();
  }
}

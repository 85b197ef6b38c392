package sparksmop.internal.io.plink;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Genotypes held in full, and written as PLINK's documentation defines the files.
 *
 * @param calls for each variant and person the count of the first allele, or −1 if it is missing
 * @param trait −9 where it is missing
 */
public record TestCohort(int[][] calls, double[] trait) {
  /** One call in twenty is missing, and the trait of one person in nine. */
  public static TestCohort random(int people, int variants, long seed) {
    Random random = new Random(seed);
    int[][] calls = new int[variants][people];
    for (int[] variant : calls) {
      Arrays.setAll(variant, person -> random.nextInt(20) == 0 ? -1 : random.nextInt(3));
    }
    double[] trait = new double[people];
    Arrays.setAll(
        trait,
        i -> i % 9 == 4 ? -9 : calls[0][i] - 0.5 * calls[variants - 1][i] + random.nextGaussian());
    return new TestCohort(calls, trait);
  }

  public Path write(Path folder, String name) throws IOException {
    return write(folder, name, IntStream.range(0, calls.length).toArray(), false);
  }

  /**
   * Writes these variants, as rs0_A and so on or else with their alleles swapped; gives the .bed.
   */
  public Path write(Path folder, String name, int[] variants, boolean swapped) throws IOException {
    int each = (trait.length + 3) / 4;
    byte[] bed = Arrays.copyOf(new byte[] {0x6c, 0x1b, 1}, 3 + each * variants.length);
    List<String> bim = new ArrayList<>();
    for (int k = 0; k < variants.length; k++) {
      bim.add("1\trs%s\t0\t%s\t%s".formatted(variants[k], k + 1, swapped ? "G\tA" : "A\tG"));
      for (int person = 0; person < trait.length; person++) {
        int call = calls[variants[k]][person];
        int code = call < 0 ? 0b01 : new int[] {0b11, 0b10, 0b00}[swapped ? 2 - call : call];
        bed[3 + k * each + person / 4] |= (byte) (code << (2 * (person % 4)));
      }
    }
    Files.write(folder.resolve(name + ".bim"), bim);
    Files.write(
        folder.resolve(name + ".fam"),
        IntStream.range(0, trait.length)
            .mapToObj(i -> "f" + i / 3 + " p" + i + " 0 0 2 " + trait[i])
            .toList());
    return Files.write(folder.resolve(name + ".bed"), bed);
  }

  /** The people who have a trait. */
  public int[] used() {
    return IntStream.range(0, trait.length).filter(i -> trait[i] != -9).toArray();
  }

  /** A variant's mean over those of these people who have a call. */
  public double mean(int variant, int[] people) {
    return IntStream.of(people)
        .map(i -> calls[variant][i])
        .filter(call -> call >= 0)
        .average()
        .orElse(0);
  }

  /** A variant's values for these people, where a missing call is their mean. */
  public double[] values(int variant, int[] people) {
    int[] own = calls[variant];
    double mean = mean(variant, people);
    return IntStream.of(people).mapToDouble(i -> own[i] < 0 ? mean : own[i]).toArray();
  }
}

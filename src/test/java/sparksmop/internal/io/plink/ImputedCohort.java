package sparksmop.internal.io.plink;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A cohort that plink2 imports from a VCF. Its variants differ in frequency, linkage, gaps, phases
 * and dosages, so that plink2 uses every way that it has of storing one.
 */
public final class ImputedCohort {
  public static final int VARIANTS = 140;

  private static final double[] FREQUENCIES = {0.4, 0.004, 0.996, 0.1, 0.9};
  private static final double[] DOSAGE_SHARES = {0, 0.03, 0.5, 1};
  private static final double[] PHASED_SHARES = {0, 0.5, 1};

  private ImputedCohort() {}

  /**
   * Writes NAME.pgen with its .pvar and .psam. Variant j is rsj, with ALT A and REF G, and the last
   * 28 lie on X, Y and MT. Every second person is male, and every fifth has parents.
   */
  public static Path write(Path folder, String name, int people, long seed) throws Exception {
    Random random = new Random(seed);
    List<String> vcf = new ArrayList<>(List.of("##fileformat=VCFv4.3"));
    vcf.add("##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Call\">");
    vcf.add("##FORMAT=<ID=DS,Number=A,Type=Float,Description=\"Dosage\">");
    vcf.add("##FORMAT=<ID=HDS,Number=.,Type=Float,Description=\"Dosage of each haplotype\">");
    StringBuilder header =
        new StringBuilder("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT");
    IntStream.range(0, people).forEach(i -> header.append("\tf" + i / 3 + "_p" + i));
    vcf.add(header.toString());
    int[] calls = new int[people];
    double[] trait = random.doubles(people).toArray();
    for (int j = 0; j < VARIANTS; j++) {
      draw(calls, j, random);
      String chromosome = j < 56 ? "1" : j < 112 ? "2" : j < 126 ? "X" : j < 136 ? "Y" : "MT";
      StringBuilder line =
          new StringBuilder(
              "%s\t%s\trs%s\tG\tA\t.\t.\t.\tGT:DS:HDS"
                  .formatted(chromosome, 5_000_000 + 1000 * j, j));
      for (int i = 0; i < people; i++) {
        line.append('\t').append(cell(calls[i], j, random));
        trait[i] += j % 35 == 0 ? Math.max(calls[i], 0) : 0;
      }
      vcf.add(line.toString());
    }
    Files.write(folder.resolve(name + ".vcf"), vcf);
    List<String> psam = new ArrayList<>(List.of("#FID IID PAT MAT SEX origin height age"));
    for (int i = 0; i < people; i++) {
      psam.add(
          "f%s p%s %s %s north %s 40"
              .formatted(
                  i / 3,
                  i,
                  i % 5 == 3 ? "dad mum" : "0 0",
                  1 + i % 2,
                  i % 9 == 4 ? "NA" : trait[i]));
    }
    Files.write(folder.resolve(name + ".people"), psam);
    PlinkPrograms.shell(
        folder,
        "plink2 --vcf %1$s.vcf dosage=HDS --id-delim _ --psam %1$s.people --make-pgen --out %1$s"
            .formatted(name));
    return folder.resolve(name + ".pgen");
  }

  /** Of seven variants the second and third follow the first, and the last is mostly missing. */
  private static void draw(int[] calls, int variant, Random random) {
    double frequency = FREQUENCIES[variant % FREQUENCIES.length];
    double missing =
        variant % 7 == 6 ? 0.99 : variant % 7 == 5 ? 0.1 : variant % 7 == 4 ? 0 : 0.005;
    boolean linked = variant % 7 == 1 || variant % 7 == 2;
    Arrays.setAll(
        calls,
        i -> {
          if (linked && random.nextInt(50) > 0) {
            return variant % 7 == 2 && calls[i] >= 0 ? 2 - calls[i] : calls[i];
          }
          return random.nextDouble() < missing
              ? -1
              : (int) random.doubles(2).filter(draw -> draw < frequency).count();
        });
  }

  private static String cell(int call, int variant, Random random) {
    if (call < 0) {
      return "./.:.:.";
    }
    boolean phased = random.nextDouble() < PHASED_SHARES[variant % PHASED_SHARES.length];
    int left = call == 1 && phased ? random.nextInt(2) : call / 2;
    String genotype = left + (phased ? "|" : "/") + (call - left);
    if (random.nextDouble() >= DOSAGE_SHARES[variant % DOSAGE_SHARES.length]) {
      return genotype + ":.:.";
    }
    double first = Math.abs(left - 0.1 * random.nextDouble());
    double second = Math.abs(call - left - 0.02 * random.nextDouble());
    return phased
        ? String.format(Locale.ROOT, "%s:.:%.4f,%.4f", genotype, first, second)
        : String.format(Locale.ROOT, "%s:%.4f:.", genotype, first + second);
  }
}

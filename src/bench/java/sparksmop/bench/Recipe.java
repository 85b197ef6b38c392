package sparksmop.bench;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import sparksmop.internal.generate.Cohort;
import sparksmop.internal.generate.LibsvmWriter;
import sparksmop.internal.generate.Problem;

/** A generated matrix: text-like with so many entries, dense where that is 0, or genotypes. */
record Recipe(int rows, int columns, long entries, int terms) {
  private static final double CORRELATION = 0.5;
  private static final double NOISE_SD = 1;
  private static final double TRAIT_NOISE_SD = 25;
  private static final long SEED = 1;

  long writeTo(Path file) throws IOException {
    Problem problem =
        entries > 0
            ? Problem.text(rows, columns, entries, terms, NOISE_SD, SEED)
            : Problem.dense(rows, columns, CORRELATION, terms, NOISE_SD, SEED);
    try (OutputStream out = Files.newOutputStream(file)) {
      return LibsvmWriter.write(problem, out);
    }
  }

  /** The .fam gets its name last, and so says that the set is whole. */
  void writeCohort(String bed) throws IOException {
    String stem = bed.substring(0, bed.lastIndexOf('.'));
    Path partial = Path.of(stem + ".partial");
    Cohort cohort = new Cohort(rows, columns, terms, TRAIT_NOISE_SD, SEED);
    try (OutputStream calls = buffered(Path.of(bed));
        OutputStream variants = buffered(Path.of(stem + ".bim"));
        OutputStream people = buffered(partial)) {
      cohort.writeBed(calls);
      cohort.writeBim(variants);
      cohort.writeFam(people);
    }
    Files.move(partial, Path.of(stem + ".fam"));
  }

  private static OutputStream buffered(Path file) throws IOException {
    return new BufferedOutputStream(Files.newOutputStream(file));
  }
}

package sparksmop.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Serializable;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import sparksmop.Coefficients;
import sparksmop.Data;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Target;

/** A dense problem of which any process can make any row, so that none need hold it all. */
record Problem(int rows, int columns, double rhoRatio) implements Serializable {

  double[] row(int i) {
    return new SplittableRandom(i).doubles(columns, -1, 1).toArray();
  }

  /** Twenty columns of falling importance, spread over the matrix. */
  double label(double[] row) {
    return IntStream.range(0, 20).mapToDouble(k -> row[k * (columns / 20)] / (k + 1)).sum();
  }

  long bytes() {
    return (long) Double.BYTES * rows * columns;
  }

  void writeLibsvm(Path folder, int files) throws IOException {
    Files.createDirectories(folder);
    for (int file = 0; file < files; file++) {
      List<String> lines =
          IntStream.range(file * rows / files, (file + 1) * rows / files)
              .mapToObj(this::line)
              .toList();
      Files.write(folder.resolve(file + ".svm"), lines);
    }
  }

  /** One gzip file, which one task must read. */
  void writeArchive(Path file) throws IOException {
    try (Writer out =
        new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(file)), UTF_8)) {
      for (int i = 0; i < rows; i++) {
        out.append(line(i)).append('\n');
      }
    }
  }

  Data withoutSpark() {
    double[][] a = IntStream.range(0, rows).mapToObj(this::row).toArray(double[][]::new);
    return Data.ofRows(a, Arrays.stream(a).mapToDouble(this::label).toArray());
  }

  double objectiveWithoutSpark() {
    return Smop.solve(withoutSpark(), Target.rhoRatio(rhoRatio), Settings.defaults()).objective();
  }

  /** Recomputes the l1 certificate from the rows, with the residual as the dual vector. */
  void assertSolvedBy(Coefficients model) {
    double[] correlations = new double[columns];
    double labelSquares = 0;
    double residualSquares = 0;
    double labelsDotResidual = 0;
    for (int i = 0; i < rows; i++) {
      double[] row = row(i);
      double label = label(row);
      double residual = label - model.predict(row);
      labelSquares += label * label;
      residualSquares += residual * residual;
      labelsDotResidual += label * residual;
      Arrays.setAll(correlations, j -> correlations[j] + residual * row[j]);
    }
    double rho = rhoRatio * Math.sqrt(labelSquares);
    double polar = Arrays.stream(correlations).map(Math::abs).max().orElseThrow();
    double bound = (labelsDotResidual - rho * Math.sqrt(residualSquares)) / polar;
    assertEquals(rho, Math.sqrt(residualSquares), 1e-5 * rho);
    assertEquals(bound, Arrays.stream(model.values()).map(Math::abs).sum(), 1e-5 * bound);
  }

  private String line(int i) {
    double[] row = row(i);
    StringBuilder line = new StringBuilder().append(label(row));
    for (int j = 0; j < columns; j++) {
      line.append(' ').append(j + 1).append(':').append(row[j]);
    }
    return line.toString();
  }
}

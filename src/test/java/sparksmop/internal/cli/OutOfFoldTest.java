package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.linalg.Vectors;

/** The predictions in out-of-fold.csv must be those by which the point was chosen. */
class OutOfFoldTest {
  private static final String PATH =
      "path --intercept --features a,b,c --folds 3 --input {} --output {} ";

  @TempDir Path scratch;

  /** The larger table is solved from Gram matrices. */
  @ParameterizedTest
  @ValueSource(ints = {90, 6000})
  void theirSquaredErrorIsTheValidationError(int rows) throws IOException {
    Path fit = fit("--label amount", rows);
    assertEquals(
        validated(fit, "validationError"), squaredError(fit.resolve("out-of-fold.csv")), 1e-9);
    assertTrue(page(fit).contains("Predicted against observed, on"));
  }

  @Test
  void aResumedPathHasThemToo() throws IOException {
    Path fit = scratch.resolve("fit");
    Path table = table(90);
    String path =
        PATH.replace("--output {} ", "--label amount --poly-degree 9 --standardize --output {}");
    FailingRun.leaveCheckpoint(fit, path, table, fit);
    Run.of(path, table, fit).exits(0).says("resuming");
    assertEquals(
        validated(fit, "validationError"), squaredError(fit.resolve("out-of-fold.csv")), 1e-9);
  }

  @Test
  void jointLabelsEachHaveTheirOwn() throws IOException {
    Path fit = fit("--label amount --label count --penalty multi-task", 90);
    double mean =
        (squaredError(fit.resolve("label0-out-of-fold.csv"))
                + squaredError(fit.resolve("label1-out-of-fold.csv")))
            / 2;
    assertEquals(Run.summary(fit).at("/labels/0/validationError").asDouble(), mean, 1e-9);
  }

  @ParameterizedTest
  @CsvSource({"logistic, event", "multinomial, kind"})
  void theirClassesGiveTheErrorRateAndTheReportACalibrationPlot(String loss, String label)
      throws IOException {
    Path fit = fit("--loss " + loss + " --label " + label, 90);
    List<String> observed = Run.column(fit.resolve("out-of-fold.csv"), "observed");
    List<String> predicted = Run.column(fit.resolve("out-of-fold.csv"), "class");
    long wrong =
        IntStream.range(0, 90).filter(i -> !observed.get(i).equals(predicted.get(i))).count();
    assertEquals(validated(fit, "validationErrorRate"), (double) wrong / 90, 1e-12);
    assertTrue(page(fit).contains("Calibration on the held-out rows"));
  }

  @Test
  void theFoldsOfASurvivalModelShareOneScaleOfRisk() throws IOException {
    Path fit = scratch.resolve("fit");
    Run.of(
            "path --features far,b --folds 3 --loss cox --label time --event event --input {} --output {}",
            table(90),
            fit)
        .exits(0);
    double[] logRisks = Run.numbers(fit.resolve("out-of-fold.csv"), "log risk");
    // The column lies near 1000, so that the folds' own predictors differ by far more.
    assertTrue(
        new PearsonsCorrelation()
                .correlation(logRisks, Run.numbers(scratch.resolve("table.csv"), "far"))
            < -0.9);
    assertTrue(page(fit).contains("thirds of the held-out risk"));
  }

  @Test
  void aPathWithoutFoldsHasNone() throws IOException {
    Path fit = scratch.resolve("fit");
    Run.of(PATH.replace("--folds 3", "--label amount"), table(90), fit).exits(0);
    assertFalse(Files.exists(fit.resolve("out-of-fold.csv")));
    assertTrue(page(fit).contains("Fitted against observed, on the fitted rows"));
  }

  private Path fit(String flags, int rows) throws IOException {
    Path fit = scratch.resolve("fit");
    Run.of(PATH + flags, table(rows), fit).exits(0);
    return fit;
  }

  private Path table(int rows) throws IOException {
    Random random = new Random(0);
    List<String> lines = new ArrayList<>(List.of("a,b,c,far,amount,count,event,kind,time"));
    for (int row = 0; row < rows; row++) {
      double a = random.nextGaussian();
      double noisy = a + random.nextGaussian() / 2;
      lines.add(
          StringUtils.joinWith(
              ",",
              a,
              random.nextGaussian(),
              random.nextGaussian(),
              1000 + a,
              noisy,
              Math.round(Math.exp(noisy)),
              a + 2 * random.nextGaussian() > -1 ? 1 : 0,
              noisy < -0.5 ? "low" : noisy < 0.5 ? "=middle" : "high",
              Math.exp(noisy)));
    }
    return Files.write(scratch.resolve("table.csv"), lines);
  }

  private static double squaredError(Path table) throws IOException {
    double[] errors =
        Vectors.plus(Run.numbers(table, "observed"), -1, Run.numbers(table, "prediction"));
    return Vectors.dot(errors, errors) / errors.length;
  }

  private static double validated(Path fit, String figure) throws IOException {
    return Run.summary(fit).get(figure).asDouble();
  }

  private static String page(Path fit) throws IOException {
    return Files.readString(fit.resolve("report.html"));
  }
}

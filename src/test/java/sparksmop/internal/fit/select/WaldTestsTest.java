package sparksmop.internal.fit.select;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;
import sparksmop.Loss;
import sparksmop.Settings;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;

/** Against a library's regression, and the closed forms for two groups. */
class WaldTestsTest {
  @Test
  void leastSquaresHasTheUsualTTests() {
    Planted planted = Planted.of(3, 30, 4, 0.6, 0.5);
    double[] labels = planted.labels(Loss.SQUARED);
    OLSMultipleLinearRegression reference = new OLSMultipleLinearRegression();
    reference.newSampleData(labels, planted.rows());
    double[] found = pValues(planted.rows(), labels, Loss.SQUARED);
    for (int j = 0; j < 4; j++) {
      double t =
          reference.estimateRegressionParameters()[1 + j]
              / reference.estimateRegressionParametersStandardErrors()[1 + j];
      assertEquals(2 * new TDistribution(25).cumulativeProbability(-Math.abs(t)), found[j], 1e-9);
    }
  }

  @Test
  void theLogisticLossTestsTheLogOddsRatio() {
    double variance = 1.0 / 20 + 1.0 / 9 + 1.0 / 8 + 1.0 / 15;
    double square = Math.pow(Math.log(20.0 * 15 / 9 / 8), 2) / variance;
    assertEquals(
        1 - new ChiSquaredDistribution(1).cumulativeProbability(square),
        ofTable(Loss.LOGISTIC, new int[][] {{20, 9}, {8, 15}}),
        1e-6);
  }

  @Test
  void theMultinomialLossTestsAllClassesAtOnce() {
    double first = Math.log(20.0 * 15 / 9 / 8);
    double second = Math.log(20.0 * 5 / 11 / 8);
    double shared = 1.0 / 20 + 1.0 / 8;
    double a = shared + 1.0 / 9 + 1.0 / 15;
    double b = shared + 1.0 / 11 + 1.0 / 5;
    double square =
        (b * first * first - 2 * shared * first * second + a * second * second)
            / (a * b - shared * shared);
    assertEquals(
        Math.exp(-square / 2),
        ofTable(Loss.MULTINOMIAL, new int[][] {{20, 9, 11}, {8, 15, 5}}),
        1e-6);
  }

  @Test
  void thePoissonLossAllowsForCountsThatVaryMore() {
    // Half of one group counts 0 and half 4; in the other, 0 and 6. Each row adds its mean to
    // Pearson's sum.
    int[][] table = {{10, 0, 0, 0, 10}, {10, 0, 0, 0, 0, 0, 10}};
    double dispersion = (20 * 2 + 20 * 3) / 38.0;
    double t = Math.log(1.5) / Math.sqrt(dispersion * (1.0 / 40 + 1.0 / 60));
    assertEquals(
        2 * new TDistribution(38).cumulativeProbability(-t), ofTable(Loss.POISSON, table), 1e-6);
  }

  @Test
  void whatTheRowsCannotTellIsNotSignificant() {
    assertTrue(ofTable(Loss.LOGISTIC, new int[][] {{20, 0}, {0, 20}}) > 0.9);
    Planted planted = Planted.of(3, 30, 1, 0, 3);
    double[] labels = planted.labels(Loss.SQUARED);
    double[][] copies =
        Stream.of(planted.rows())
            .map(row -> new double[] {row[0], row[0], 0})
            .toArray(double[][]::new);
    assertArrayEquals(new double[] {1, 1, 1}, pValues(copies, labels, Loss.SQUARED), 1e-3);
    assertArrayEquals(
        new double[] {1, 1, 1},
        pValues(Arrays.copyOf(copies, 4), Arrays.copyOf(labels, 4), Loss.SQUARED));
  }

  /** The column says which row of the table, and the label which of its cells. */
  private static double ofTable(Loss loss, int[][] counts) {
    List<double[]> rows = new ArrayList<>();
    DoubleStream.Builder labels = DoubleStream.builder();
    for (int group = 0; group < 2; group++) {
      for (int label = 0; label < counts[group].length; label++) {
        for (int i = 0; i < counts[group][label]; i++) {
          rows.add(new double[] {group});
          labels.add(label);
        }
      }
    }
    return pValues(rows.toArray(double[][]::new), labels.build().toArray(), loss)[0];
  }

  private static double[] pValues(double[][] rows, double[] labels, Loss loss) {
    Settings settings = Settings.defaults().withLoss(loss).withIntercept(true);
    ColumnSource source = LocalSources.open(LocalRows.of(rows, labels, null), Layout.of(settings));
    Regression regression = Regression.of(source, settings);
    return WaldTests.pValues(
        ScaledProblem.of(regression, regression.weights(), new Budget(source, settings)),
        source.fetch(LongStream.range(0, source.columns()).toArray()));
  }
}

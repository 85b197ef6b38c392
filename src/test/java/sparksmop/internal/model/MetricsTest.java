package sparksmop.internal.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import sparksmop.Settings;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.SquaredLoss;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;

class MetricsTest {
  @Test
  void squaresAreWeightedAndMeasuredAboutTheMean() {
    // The weighted mean is 2 and the variance 3; the mean squared error is 4 / 4.
    Metrics metrics =
        new SquaredLoss()
            .metrics(
                new double[] {1, 5, Double.NaN}, new double[] {1, 3, 0}, new double[] {3, 1, 0});
    assertEquals(Map.of("rSquared", 1 - 1 / 3.0, "rootMeanSquaredError", 1.0), metrics.byName());
  }

  @Test
  void tiedScoresCountHalfAndLargeOnesDoNotOverflow() {
    Metrics metrics =
        new LogisticLoss()
            .metrics(
                new double[] {0, 0, 1, 1},
                new double[] {-1000, -0.0, 0, 1000},
                new double[] {1, 1, 1, 1});
    assertEquals(3.5 / 4, metrics.get(Metric.AUC));
    assertEquals(0.25, metrics.get(Metric.ERROR_RATE));
    assertEquals(Math.log(2), metrics.get(Metric.DEVIANCE), 1e-15);
  }

  @Test
  void anEffectDoesNotDependOnTheColumnsUnit() {
    double[][] a = {{1000, 1}, {2000, 1}, {3000, 4}};
    LinearModel model = new LinearModel(new long[] {0, 1}, new double[] {0.002, 1}, -1, 2, 0);
    try (ColumnSource source =
        LocalSources.open(
            LocalRows.of(a, new double[] {2, 4, 9}, null), Layout.of(Settings.defaults()))) {
      FitQuality quality =
          FitQuality.of(source, source.labels(), List.of(model), Settings.defaults(), "y").get(0);
      assertArrayEquals(new double[] {2, Math.sqrt(3)}, quality.effects(), 1e-12);
      assertArrayEquals(new double[] {2, 4, 9}, quality.predictors(), 1e-12);
    }
  }
}

package sparksmop.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Scaling;

/**
 * How a model fits the rows that it was fitted to.
 *
 * @param label the label's name
 * @param rows those of positive weight
 * @param observed each row's label; for the logistic loss, 0 or 1
 * @param fitted the model's value on each row; for the logistic loss, a probability
 * @param effects each coefficient times its column's standard deviation, which no unit changes
 */
public record FitQuality(
    String label,
    int rows,
    long columns,
    Loss loss,
    double[] observed,
    double[] fitted,
    double[] weights,
    double[] effects,
    Metrics metrics)
    implements Serializable {

  /** Fetches the model's columns, which is not a scan. */
  public static FitQuality of(ColumnSource source, LinearModel model, Loss loss, String label) {
    double[] given = source.rowWeights();
    double[] weights = given == null ? Vectors.filled(source.rows(), 1) : given;
    Scaling deviation = new Scaling(Scaling.Spread.STANDARD_DEVIATION, weights, null);
    double[] scores = Vectors.filled(source.rows(), model.intercept());
    double[] effects = model.values();
    List<Column> columns = effects.length == 0 ? List.of() : source.fetch(model.indices());
    for (int j = 0; j < effects.length; j++) {
      int[] rows = columns.get(j).rows();
      double[] values = columns.get(j).values();
      for (int k = 0; k < values.length; k++) {
        scores[rows == null ? k : rows[k]] += effects[j] * values[k];
      }
      effects[j] *= deviation.spreadOf(rows, values, 0, values.length);
    }
    boolean logistic = loss == Loss.LOGISTIC;
    double[] observed = logistic ? zeroOrOne(source.labels(), weights) : source.labels();
    return new FitQuality(
        label,
        Vectors.support(weights).length,
        source.columns(),
        loss,
        observed,
        logistic ? Arrays.stream(scores).map(Metrics::probability).toArray() : scores,
        weights,
        effects,
        Metrics.of(loss, observed, scores, weights));
  }

  /** The negative and the positive class: the least and the largest label of a row that counts. */
  public static double[] classes(double[] labels, double @Nullable [] weights) {
    DoubleSummaryStatistics range =
        IntStream.range(0, labels.length)
            .filter(i -> weights == null || weights[i] > 0)
            .mapToDouble(i -> labels[i])
            .summaryStatistics();
    return new double[] {range.getMin(), range.getMax()};
  }

  private static double[] zeroOrOne(double[] labels, double[] weights) {
    double positive = classes(labels, weights)[1];
    return Arrays.stream(labels).map(label -> label == positive ? 1 : 0).toArray();
  }
}

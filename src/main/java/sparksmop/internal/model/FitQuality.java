package sparksmop.internal.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Scaling;

/**
 * How a model fits the rows that it was fitted to.
 *
 * @param label the label's name
 * @param rows those of positive weight
 * @param positiveClass as the input spells it, where that is known
 * @param observed each row's label; for the logistic loss, 0 or 1
 * @param fitted the model's value on each row; for the logistic loss, a probability
 * @param effects each coefficient times its column's standard deviation, which no unit changes
 */
public record FitQuality(
    String label,
    LinearModel model,
    int rows,
    long columns,
    Loss loss,
    Penalty.Kind penalty,
    @Nullable String positiveClass,
    double[] observed,
    double[] fitted,
    double[] weights,
    double[] effects,
    Metrics metrics)
    implements Serializable {

  /**
   * For models of one label. It fetches their columns once, which is not a scan. A row whose label
   * is NaN takes no part.
   */
  public static List<FitQuality> of(
      ColumnSource source,
      double[] labels,
      List<LinearModel> models,
      Settings settings,
      String label) {
    Loss loss = settings.loss();
    double[] given = source.rowWeights();
    double[] weights = new double[labels.length];
    Arrays.setAll(weights, i -> Double.isNaN(labels[i]) ? 0 : given == null ? 1 : given[i]);
    double[] observed = loss == Loss.LOGISTIC ? zeroOrOne(labels, weights) : labels;
    long[] ids =
        models.stream()
            .flatMapToLong(model -> Arrays.stream(model.indices()))
            .distinct()
            .sorted()
            .toArray();
    List<Column> columns = ids.length == 0 ? List.of() : source.fetch(ids);
    Scaling deviation = new Scaling(Scaling.Spread.STANDARD_DEVIATION, weights, null);
    double[] spreads =
        columns.stream()
            .mapToDouble(c -> deviation.spreadOf(c.rows(), c.values(), 0, c.values().length))
            .toArray();
    int rows = Vectors.support(weights).length;

    List<FitQuality> qualities = new ArrayList<>();
    for (LinearModel model : models) {
      double[] scores = Vectors.filled(labels.length, model.intercept());
      long[] indices = model.indices();
      double[] effects = model.values();
      for (int j = 0; j < effects.length; j++) {
        int place = Arrays.binarySearch(ids, indices[j]);
        add(effects[j], columns.get(place), scores);
        effects[j] *= spreads[place];
      }
      double[] fitted =
          loss == Loss.LOGISTIC
              ? Arrays.stream(scores).map(Metrics::probability).toArray()
              : scores;
      Metrics metrics = Metrics.of(loss, observed, scores, weights);
      qualities.add(
          new FitQuality(
              label,
              model,
              rows,
              source.columns(),
              loss,
              settings.penalty().kind(),
              null,
              observed,
              fitted,
              weights,
              effects,
              metrics));
    }
    return qualities;
  }

  public FitQuality withPositiveClass(String name) {
    return new FitQuality(
        label, model, rows, columns, loss, penalty, name, observed, fitted, weights, effects,
        metrics);
  }

  /** Whether rho, the proof and the validation error are those of several labels together. */
  public boolean isJoint() {
    return penalty == Penalty.Kind.MULTI_TASK;
  }

  /** R squared for a mean squared error on held-out rows. NaN where that covers other labels. */
  public double rSquaredOf(double validationError) {
    return isJoint() ? Double.NaN : 1 - validationError / Metrics.variance(observed, weights);
  }

  /** The negative and the positive class: the least and the largest label of a row that counts. */
  public static double[] classes(double[] labels, double @Nullable [] weights) {
    DoubleSummaryStatistics range =
        IntStream.range(0, labels.length)
            .filter(i -> !Double.isNaN(labels[i]) && (weights == null || weights[i] > 0))
            .mapToDouble(i -> labels[i])
            .summaryStatistics();
    return new double[] {range.getMin(), range.getMax()};
  }

  private static void add(double coefficient, Column column, double[] scores) {
    int[] rows = column.rows();
    double[] values = column.values();
    for (int k = 0; k < values.length; k++) {
      scores[rows == null ? k : rows[k]] += coefficient * values[k];
    }
  }

  private static double[] zeroOrOne(double[] labels, double[] weights) {
    double positive = classes(labels, weights)[1];
    return Arrays.stream(labels).map(label -> label == positive ? 1 : 0).toArray();
  }
}

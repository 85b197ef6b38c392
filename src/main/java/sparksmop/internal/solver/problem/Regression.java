package sparksmop.internal.solver.problem;

import java.util.Collections;
import java.util.List;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.penalty.ElasticNet;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.PenaltyType;

/**
 * What is to be fitted: a source's labels, under a loss and settings. The solver takes all of the
 * labels as one problem, in their {@link LabelLayout}.
 */
public record Regression(ColumnSource source, LossFamily loss, Settings settings) {

  /** Under the loss that the settings name. */
  public static Regression of(ColumnSource source, Settings settings) {
    return new Regression(source, LossFamily.of(settings, source), settings);
  }

  public Regression with(Settings others) {
    return new Regression(source, loss, others);
  }

  public Regression withL1Ratio(double l1Ratio) {
    return with(settings.withPenalty(PenaltyType.withL1Ratio(settings.penalty(), l1Ratio)));
  }

  /** Least squares on the same labels and columns, with the same intercept and no other option. */
  public Regression plain() {
    return of(
        source,
        Settings.defaults()
            .withIntercept(settings.intercept())
            .withPolyDegree(settings.polyDegree()));
  }

  /** The same regression, with these unpenalised columns held at 0. */
  public Regression excluding(List<Column> held) {
    double[] weights = settings.penaltyWeights().orElseThrow();
    held.forEach(column -> weights[(int) column.id()] = Double.POSITIVE_INFINITY);
    return with(settings.withPenaltyWeights(weights));
  }

  public LabelLayout layout() {
    return new LabelLayout(source.allLabels().size() * loss.outputs(), source.rows());
  }

  /** The number of coefficients: one for each column and label. */
  public long columns() {
    return source.columns() * layout().labels();
  }

  /** One label after another, as the loss codes them. Each is repeated for each of its outputs. */
  public double[] labels() {
    return Vectors.joined(
        source.allLabels().stream()
            .map(loss::coded)
            .flatMap(label -> Collections.nCopies(loss.outputs(), label).stream())
            .toList());
  }

  /** The rows' offsets, repeated for each label. */
  double[] offsets() {
    return Vectors.joined(
        Collections.nCopies(layout().labels(), source.lossFacts().offsetsOrZeros(source.rows())));
  }

  /** The rows' weights, repeated for each label. */
  public double[] weights() {
    return Vectors.joined(Collections.nCopies(layout().labels(), source.weights()));
  }

  /** The penalty on all columns. */
  public Gauge gauge() {
    Gauge gauge =
        PenaltyType.gauge(
            layout().penalty(settings.penalty(), source.columns()),
            columns(),
            settings.nonNegative());
    return settings.scaleRidge() && gauge instanceof ElasticNet net
        ? net.forScale(labelScale())
        : gauge;
  }

  /**
   * The label's standard deviation, or with no intercept its root mean square. It is 1 where the
   * coefficients do not have the label's units.
   */
  public double labelScale() {
    if (!loss.isLeastSquares()) {
      return 1;
    }
    double[] labels = Vectors.plus(labels(), -1, offsets());
    double[] weights = weights();
    double scale =
        Math.sqrt(
            settings.intercept()
                ? Metrics.variance(labels, weights)
                : Metrics.mean(weights, i -> labels[i] * labels[i]));
    return scale > 0 ? scale : 1;
  }

  /** Whether a column enters the models of all labels or classes at once. */
  public boolean choosesTogether() {
    return settings.penalty().kind() == Penalty.Kind.MULTI_TASK;
  }
}

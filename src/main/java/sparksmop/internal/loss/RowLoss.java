package sparksmop.internal.loss;

import java.util.OptionalDouble;

/**
 * A smooth loss that is a weighted sum over rows of a function of the label and the linear
 * predictor η. That function and its two derivatives are all that the solver and the proof need.
 */
public interface RowLoss extends LossFamily {
  double value(double label, double predictor);

  /** The negative derivative in η. */
  double residual(double label, double predictor);

  /** The second derivative where a row has this residual. It must be kept above 0. */
  double curvature(double label, double residual);

  /**
   * The value at η = 0 of the tangent whose slope is −residual, which is the least of f(η) +
   * residual · η. This searches for it; a loss that has a closed form should give that.
   *
   * @param slack by how much rounding may have moved the residual
   * @return −∞ if the loss has no such slope
   */
  default double tangentAtZero(double label, double residual, double slack) {
    return TangentSearch.valueAtZero(this, label, residual, slack);
  }

  /** Whether that tangent exists. */
  default boolean hasTangent(double label, double residual, double slack) {
    return tangentAtZero(label, residual, slack) > Double.NEGATIVE_INFINITY;
  }

  /** The best number to add to every predictor, where the loss has a shortcut to it. */
  default OptionalDouble bestIntercept(double[] predictors, double[] labels, double[] weights) {
    return OptionalDouble.empty();
  }

  @Override
  default LossFunction on(double[] labels, WeightedSpace space) {
    return new CurvedLoss(this, labels, space);
  }

  @Override
  default Metrics metrics(double[] labels, double[] predictors, double[] weights) {
    return Metrics.NONE.with(
        Metric.DEVIANCE, Metrics.mean(weights, i -> 2 * value(labels[i], predictors[i])));
  }
}

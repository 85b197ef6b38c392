package sparksmop.internal.loss;

import java.util.Arrays;

/**
 * A smooth loss that is a weighted sum over rows of a function of the label and the linear
 * predictor η. That function, its two derivatives and its tangents are all that the solver and the
 * proof need.
 */
public interface RowLoss extends LossFamily {
  /** The loss of a row that has this {@link #residual}, which saves an exponential. */
  double value(double label, double predictor, double residual);

  /** The negative derivative in η. */
  double residual(double label, double predictor);

  /** The same for all rows. */
  default double[] residuals(double[] labels, double[] predictors) {
    double[] residuals = new double[labels.length];
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = residual(labels[i], predictors[i]);
    }
    return residuals;
  }

  /** The second derivative where a row has this residual. It must be kept above 0. */
  double curvature(double label, double residual);

  /**
   * The value at η = 0 of the tangent whose slope is −residual, which is the least of f(η) +
   * residual · η.
   *
   * @param slack by how much rounding may have moved the residual
   * @return −∞ if the loss has no such slope
   */
  double tangentAtZero(double label, double residual, double slack);

  /** Whether that tangent exists. */
  default boolean hasTangent(double label, double residual, double slack) {
    return tangentAtZero(label, residual, slack) > Double.NEGATIVE_INFINITY;
  }

  /** 1 or −1 if a row's loss falls for ever as η moves that way, and 0 if it has a minimum. */
  default double escape(double label) {
    return 0;
  }

  /** A predictor that roughly suits a label. */
  default double start(double label) {
    return 0;
  }

  @Override
  default LossFunction on(double[] labels, double[] offsets, WeightedSpace space) {
    return new CurvedLoss(new RowSum(this, labels, space), offsets, space);
  }

  @Override
  default double[] rowErrors(double[] labels, double[] predictors, double[] weights) {
    double[] errors = residuals(labels, predictors);
    Arrays.setAll(errors, i -> 2 * value(labels[i], predictors[i], errors[i]));
    return errors;
  }

  @Override
  default Metrics metrics(double[] labels, double[] predictors, double[] weights) {
    return Metrics.NONE.with(Metric.DEVIANCE, meanError(labels, predictors, weights));
  }
}

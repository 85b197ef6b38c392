package sparksmop.internal.loss;

import java.io.Serializable;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.SolutionPath.Validation;

/**
 * A kind of loss f, which is half the deviance: convex in the linear predictor η, with infimum 0.
 * It owns all that depends on it: which labels are valid, its mathematics, its link, how folds are
 * dealt, and the figures by which a model is validated and shown. Most are a {@link RowLoss}.
 */
public interface LossFamily extends Serializable {
  /** The register of losses. */
  static LossFamily of(Loss loss) {
    return switch (loss) {
      case SQUARED -> new SquaredLoss();
      case LOGISTIC -> new LogisticLoss();
    };
  }

  /** As in "the logistic loss". */
  String name();

  /** As in "Logistic regression". */
  default String modelName() {
    return StringUtils.capitalize(name());
  }

  /** The loss on these labels, which are {@link #coded} already. */
  LossFunction on(double[] labels, WeightedSpace space);

  /** The labels as the loss takes them. It refuses those that it cannot take. */
  default double[] coded(double[] labels) {
    return labels;
  }

  /**
   * The values that stand for classes 0, 1 and so on, in the rows that count. Empty for numbers.
   */
  default double[] classes(double[] labels, double[] weights) {
    return new double[0];
  }

  /** A value for each row, of which every fold should get its share; null if there is none. */
  default double @Nullable [] strata(double[] labels) {
    return null;
  }

  /** The inverse link: the label's expected value at a linear predictor. */
  default double mean(double predictor) {
    return predictor;
  }

  /** Whether the residual norm is a length, so that a noise level or a refit has a meaning. */
  default boolean isLeastSquares() {
    return false;
  }

  /** How well linear predictors fit coded labels. */
  Metrics metrics(double[] labels, double[] predictors, double[] weights);

  /** The figures of a fold's held-out rows. The first is the error by which a point is chosen. */
  default double[] heldOutFigures(double[] labels, double[] predictors, double[] weights) {
    return new double[] {metrics(labels, predictors, weights).get(Metric.DEVIANCE)};
  }

  /** One row's error, of which that error is the weighted mean. */
  double rowError(double label, double predictor);

  /** What that error is called. */
  default String errorName() {
    return "Deviance";
  }

  /**
   * A point's validation as a person reads it, with the error's own figure first.
   *
   * @param variance of the labels; NaN if it is not known
   */
  default Metrics validated(Validation validation, int point, double variance) {
    return Metrics.NONE.with(Metric.DEVIANCE, validation.meanSquaredErrors().get(point));
  }
}

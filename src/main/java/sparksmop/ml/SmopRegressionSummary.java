package sparksmop.ml;

import sparksmop.internal.loss.Metric;
import sparksmop.internal.stage.Trained;

/** The summary of a regression. Its figures are those of the penalised model, also under refit. */
public final class SmopRegressionSummary extends SmopSummary {
  SmopRegressionSummary(Trained trained) {
    super(trained);
  }

  /**
   * The share of the labels' variance about their mean that the model explains. NaN unless the loss
   * is squared.
   */
  public double r2() {
    return quality.metrics().get(Metric.R_SQUARED);
  }

  public double rootMeanSquaredError() {
    return quality.metrics().get(Metric.RMSE);
  }

  /** The mean for a row, under the poisson and the cox loss; otherwise NaN. */
  public double deviance() {
    return quality.metrics().get(Metric.DEVIANCE);
  }

  /** Harrell's C, under the cox loss; otherwise NaN. */
  public double concordance() {
    return quality.metrics().get(Metric.CONCORDANCE);
  }
}

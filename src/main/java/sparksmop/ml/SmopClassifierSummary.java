package sparksmop.ml;

import sparksmop.internal.loss.Metric;
import sparksmop.internal.stage.Trained;

/** The summary of a classifier. Its figures are weighted, and those of the training rows. */
public final class SmopClassifierSummary extends SmopSummary {
  SmopClassifierSummary(Trained trained) {
    super(trained);
  }

  /** NaN for more than two classes. */
  public double areaUnderROC() {
    return quality.metrics().get(Metric.AUC);
  }

  /** At a threshold of one half. */
  public double accuracy() {
    return 1 - quality.metrics().get(Metric.ERROR_RATE);
  }

  /** The mean for a row, which is twice MLlib's logLoss. */
  public double deviance() {
    return quality.metrics().get(Metric.DEVIANCE);
  }
}

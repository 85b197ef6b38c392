package sparksmop.ml;

import sparksmop.internal.ml.Trained;

/** The summary of a classifier. Its figures are weighted, and those of the training rows. */
public final class SmopClassifierSummary extends SmopSummary {
  SmopClassifierSummary(Trained trained) {
    super(trained);
  }

  public double areaUnderROC() {
    return quality.metrics().areaUnderRoc();
  }

  /** At a threshold of one half. */
  public double accuracy() {
    return 1 - quality.metrics().errorRate();
  }

  /** The mean for a row, which is twice MLlib's logLoss. */
  public double deviance() {
    return quality.metrics().deviance();
  }
}

package sparksmop.internal.loss;

import java.io.Serializable;

/**
 * A figure of how well a model predicts. Every mean in one is weighted.
 *
 * @param key its name in a summary
 * @param isShare whether it is at most 1, and has no unit
 */
public record Metric(String key, String title, boolean isShare) implements Serializable {
  public static final Metric RMSE = new Metric("rootMeanSquaredError", "RMSE", false);

  /** The share of the labels' variance about their mean that is explained. */
  public static final Metric R_SQUARED = new Metric("rSquared", "R squared", true);

  /** The mean for a row: twice the loss. */
  public static final Metric DEVIANCE = new Metric("deviance", "deviance", false);

  public static final Metric ERROR_RATE = new Metric("errorRate", "error rate", true);

  /** The chance that a positive row scores above a negative one. A tie counts half. */
  public static final Metric AUC = new Metric("areaUnderRoc", "AUC", true);
}

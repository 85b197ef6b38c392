package sparksmop.internal.model.validation;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;

/**
 * How a model compares with another on rows that neither was fitted to.
 *
 * @param other that one's figures
 * @param measure of the gain
 * @param gain by how much the model is the better
 */
public record Comparison(Metrics other, Metric measure, double gain, double standardError)
    implements Serializable {

  /**
   * From the fall in the mean error. Where the figures have an R squared, the gain is one of that.
   */
  public static Comparison of(Metrics other, double fall, double standardError, double variance) {
    return other.figures().containsKey(Metric.R_SQUARED)
        ? new Comparison(other, Metric.R_SQUARED, fall / variance, standardError / variance)
        : new Comparison(other, Metric.DEVIANCE, fall, standardError);
  }

  /** Under their names in a summary. */
  public Map<String, Object> byName() {
    Map<String, Object> named = new LinkedHashMap<>(other.byName());
    named.put("gainIn", measure.key());
    named.put("gain", gain);
    named.put("gainStandardError", standardError);
    return named;
  }

  /** Such as "R squared is better by 0.031, with a standard error of 0.012". */
  public String verdict() {
    return String.format(
        Locale.ROOT,
        "%s is %s by %.2g, with a standard error of %.2g",
        measure.title(),
        gain >= 0 ? "better" : "worse",
        Math.abs(gain),
        standardError);
  }
}

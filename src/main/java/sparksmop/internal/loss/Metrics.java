package sparksmop.internal.loss;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/** A model's figures on some rows, in the order in which they are shown. */
public record Metrics(Map<Metric, Double> figures) implements Serializable {
  public static final Metrics NONE = new Metrics(Map.of());

  /** These and one more, unless that is not a number. */
  public Metrics with(Metric metric, double value) {
    Map<Metric, Double> more = new LinkedHashMap<>(figures);
    if (!Double.isNaN(value)) {
      more.put(metric, value);
    }
    return new Metrics(more);
  }

  /** NaN where it belongs to another loss, or where the labels do not vary. */
  public double get(Metric metric) {
    return figures.getOrDefault(metric, Double.NaN);
  }

  /** Under their names in a summary. */
  public Map<String, Double> byName() {
    Map<String, Double> named = new LinkedHashMap<>();
    figures.forEach((metric, value) -> named.put(metric.key(), value));
    return named;
  }

  /** The mean squared error of the best constant. */
  public static double variance(double[] labels, double[] weights) {
    double centre = mean(weights, i -> labels[i]);
    return mean(weights, i -> Math.pow(labels[i] - centre, 2));
  }

  /** The standard error of the weighted mean of independent values; 0 for a single value. */
  public static double standardError(double[] values, double[] weights) {
    double centre = mean(weights, i -> values[i]);
    double total = Arrays.stream(weights).sum();
    double variance = mean(weights, i -> weights[i] / total * Math.pow(values[i] - centre, 2));
    return Math.sqrt(variance * values.length / Math.max(1, values.length - 1));
  }

  /** Over the rows of positive weight. */
  public static double mean(double[] weights, IntToDoubleFunction value) {
    double sum = 0;
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        sum += weights[i] * value.applyAsDouble(i);
        total += weights[i];
      }
    }
    return sum / total;
  }
}

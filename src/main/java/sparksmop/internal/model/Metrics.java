package sparksmop.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.internal.linalg.Vectors;

/**
 * How well a model predicts some rows. Every mean is weighted. A figure is NaN where it belongs to
 * the other loss, or where the labels do not vary.
 *
 * @param rSquared the share of the labels' variance about their mean that is explained
 * @param deviance the mean for a row: twice the negative log-likelihood
 */
public record Metrics(
    double rSquared,
    double rootMeanSquaredError,
    double deviance,
    double errorRate,
    double areaUnderRoc)
    implements Serializable {

  /**
   * Compares the model's values with the labels. For the logistic loss the values are log-odds, and
   * the labels 0 and 1.
   */
  public static Metrics of(
      Loss loss, double[] labels, double[] scores, double @Nullable [] rowWeights) {
    double[] weights = rowWeights == null ? Vectors.filled(labels.length, 1) : rowWeights;
    double none = Double.NaN;
    if (loss == Loss.LOGISTIC) {
      return new Metrics(
          none,
          none,
          mean(weights, i -> 2 * softPlus(labels[i] > 0 ? -scores[i] : scores[i])),
          mean(weights, i -> (scores[i] > 0) == (labels[i] > 0) ? 0 : 1),
          areaUnderRoc(labels, scores, weights));
    }
    double variance = variance(labels, weights);
    double error = mean(weights, i -> Math.pow(labels[i] - scores[i], 2));
    return new Metrics(
        variance > 0 ? 1 - error / variance : none, Math.sqrt(error), none, none, none);
  }

  /** The mean squared error of the best constant. */
  public static double variance(double[] labels, double[] weights) {
    double centre = mean(weights, i -> labels[i]);
    return mean(weights, i -> Math.pow(labels[i] - centre, 2));
  }

  /** The probability that has these log-odds. */
  public static double probability(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }

  /** The figures that are known, under their names in a summary. */
  public Map<String, Double> byName() {
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("rSquared", rSquared);
    figures.put("rootMeanSquaredError", rootMeanSquaredError);
    figures.put("deviance", deviance);
    figures.put("errorRate", errorRate);
    figures.put("areaUnderRoc", areaUnderRoc);
    figures.values().removeIf(figure -> figure.isNaN());
    return figures;
  }

  /** The chance that a positive row scores above a negative one. A tie counts half. */
  private static double areaUnderRoc(double[] labels, double[] scores, double[] weights) {
    // Adding 0 turns -0.0 into 0.0, which sorting would tell apart.
    double[] sorted = Arrays.stream(scores).map(score -> score + 0.0).sorted().toArray();
    double[][] weightOfClass = new double[2][sorted.length];
    for (int i = 0; i < labels.length; i++) {
      // The search takes equal scores to one place.
      weightOfClass[labels[i] > 0 ? 1 : 0][Arrays.binarySearch(sorted, scores[i] + 0.0)] +=
          weights[i];
    }
    double negatives = 0;
    double positives = 0;
    double ordered = 0;
    for (int place = 0; place < sorted.length; place++) {
      ordered += weightOfClass[1][place] * (negatives + weightOfClass[0][place] / 2);
      negatives += weightOfClass[0][place];
      positives += weightOfClass[1][place];
    }
    return ordered / (positives * negatives);
  }

  /** log(1 + exp(t)), without overflow. */
  private static double softPlus(double t) {
    return Math.max(t, 0) + Math.log1p(Math.exp(-Math.abs(t)));
  }

  private static double mean(double[] weights, IntToDoubleFunction value) {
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

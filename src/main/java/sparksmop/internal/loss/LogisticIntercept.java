package sparksmop.internal.loss;

import java.util.OptionalDouble;

/**
 * The best intercept for given log-odds, at which the two classes' residuals balance. The logarithm
 * of their ratio is nearly linear in it, so Newton's method on that takes few steps, and needs only
 * one exponential for each row in all.
 */
final class LogisticIntercept {
  private static final int MOST_STEPS = 12;

  /** After a step this short, the error is its square, which is rounding. */
  private static final double CONVERGED = 1e-8;

  private LogisticIntercept() {}

  /** For labels of 0 and 1. Empty where extreme log-odds defeat this method. */
  static OptionalDouble best(double[] logOdds, double[] labels, double[] weights) {
    // The odds of each row's own class.
    double[] odds = new double[logOdds.length];
    for (int i = 0; i < odds.length; i++) {
      odds[i] = Math.exp((2 * labels[i] - 1) * logOdds[i]);
    }
    double intercept = 0;
    for (int count = 0; count < MOST_STEPS; count++) {
      double step = newtonStep(odds, labels, weights, intercept);
      intercept += step;
      if (Math.abs(step) <= CONVERGED) {
        return OptionalDouble.of(intercept);
      }
    }
    return OptionalDouble.empty();
  }

  private static double newtonStep(
      double[] odds, double[] labels, double[] weights, double intercept) {
    double up = Math.exp(intercept);
    double down = 1 / up;
    double positive = 0;
    double negative = 0;
    double positiveCurvature = 0;
    double negativeCurvature = 0;
    for (int i = 0; i < odds.length; i++) {
      double label = labels[i];
      double size = 1 / (1 + odds[i] * (label * up + (1 - label) * down));
      double residual = weights[i] * size;
      positive += label * residual;
      negative += (1 - label) * residual;
      positiveCurvature += label * residual * (1 - size);
      negativeCurvature += (1 - label) * residual * (1 - size);
    }
    return Math.log(positive / negative)
        / (positiveCurvature / positive + negativeCurvature / negative);
  }
}

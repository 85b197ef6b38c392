package sparksmop.internal.linalg;

import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;

/**
 * Quantiles, tails and densities. Breeze's would need Scala, which a fit of arrays runs without.
 */
public final class Distributions {
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private Distributions() {}

  /** The value that a standard normal exceeds with this probability. */
  public static double normalUpperQuantile(double probability) {
    // The library goes by 2p − 1, which loses a small p's digits; Newton's method restores them.
    double x = -NORMAL.inverseCumulativeProbability(Math.max(probability, 1e-15));
    for (int step = 0; step < 3; step++) {
      double tail = NORMAL.cumulativeProbability(-x);
      x += Math.log(tail / probability) * tail / normalDensity(x);
    }
    return x;
  }

  public static double normalDensity(double x) {
    return NORMAL.density(x);
  }

  /** The probability that a χ² variable exceeds this value. */
  public static double chiSquareTail(double degreesOfFreedom, double value) {
    return value > 0 ? Gamma.regularizedGammaQ(degreesOfFreedom / 2, Math.min(value, 1e6) / 2) : 1;
  }

  /** The same for the square of Student's t. */
  public static double squaredTTail(double degreesOfFreedom, double value) {
    return value > 0
        ? Beta.regularizedBeta(
            degreesOfFreedom / (degreesOfFreedom + value), degreesOfFreedom / 2, 0.5)
        : 1;
  }

  public static double chiSquareQuantile(double degreesOfFreedom, double probability) {
    return new ChiSquaredDistribution(degreesOfFreedom).inverseCumulativeProbability(probability);
  }
}

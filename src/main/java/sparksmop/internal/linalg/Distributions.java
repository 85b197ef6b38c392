package sparksmop.internal.linalg;

import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;

/** Quantiles and densities. Breeze's would need Scala, which a fit of arrays runs without. */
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

  public static double chiSquareQuantile(double degreesOfFreedom, double probability) {
    return new ChiSquaredDistribution(degreesOfFreedom).inverseCumulativeProbability(probability);
  }
}

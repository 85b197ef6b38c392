package sparksmop.internal.solver.problem;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * The error of computed correlations Wᵀy. It matters for a column so much longer than the others
 * that lambda is near the last digits of its products.
 */
public final class Rounding {
  /**
   * Over the lengths of the column and of y. Errors of either sign cancel, so long sums keep to it.
   */
  private static final double SHARE = 2 * Vectors.EPSILON;

  /**
   * The cosine that counts as 0: some hundreds of roundings, as long sums and projections cause.
   */
  public static final double ORTHOGONAL = 2e-13;

  private Rounding() {}

  public static double[] ofCorrelations(ThinMatrix matrix, double[] y) {
    return Vectors.scaled(SHARE * Vectors.norm(y), matrix.unprojectedNorms());
  }

  /** Each correlation moved towards 0 by its error. */
  public static double[] atBest(double[] z, double[] errors) {
    double[] best = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      double size = Math.abs(z[j]) - errors[j];
      best[j] = size > 0 ? Math.copySign(size, z[j]) : 0;
    }
    return best;
  }

  /** Each correlation moved by its error, the way that raises its score. */
  public static double[] atWorst(double[] z, double[] errors, boolean nonNegative) {
    double[] worst = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      worst[j] = z[j] + (z[j] < 0 && !nonNegative ? -errors[j] : errors[j]);
    }
    return worst;
  }
}

package sparksmop.internal.solver.problem;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * The error of computed correlations Wᵀy. It matters for a column so much longer than the others
 * that lambda is near the last digits of its products.
 */
public final class Rounding {
  /**
   * The error of a correlation aᵀy, as a share of ‖a‖‖y‖. Errors of either sign cancel, so it holds
   * for long sums too.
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

  /** The error of taking as 0 the correlation of a column that the free vectors explain. */
  public static double ofExplained(Term term, double[] y, ScaledProblem problem) {
    if (term.factor() == 0 || term.column().values().length == 0) {
      return 0;
    }
    double length = term.factor() * Vectors.norm(problem.weighted(term.column()));
    return Math.abs(problem.exactCorrelation(term, y, new double[y.length]))
        + SHARE * length * Vectors.norm(y);
  }

  /** Each correlation moved by its error, in the direction that raises its score. */
  public static double[] atWorst(double[] z, double[] errors, boolean nonNegative) {
    double[] worst = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      worst[j] = z[j] + (z[j] < 0 && !nonNegative ? -errors[j] : errors[j]);
    }
    return worst;
  }
}

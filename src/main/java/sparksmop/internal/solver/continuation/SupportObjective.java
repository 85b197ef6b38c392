package sparksmop.internal.solver.continuation;

import org.jspecify.annotations.Nullable;

/**
 * The objective loss + lambda·p(x) on a {@link Support}, where it is smooth. Its Hessian there is
 * called H, and the gradient of p is q.
 */
public interface SupportObjective {
  /** The loss's negative gradient y, for each label. */
  double[][] duals();

  /** The root of twice the loss. */
  double residualNorm();

  /** p(x). */
  double penalty();

  /** q. */
  double[] slopes();

  /**
   * For columns with these correlations, the lambda below which each would enter.
   *
   * @param positions theirs in the pool; null for all of it
   */
  double[] scores(double[] correlations, int @Nullable [] positions);

  /** Whether one of several columns that are nearly the same can mostly stand in for the others. */
  boolean prefersOneOfAlike();

  /** Whether {@link #solve} can do with so much memory on the present support. */
  default boolean fitsIn(long bytes) {
    return true;
  }

  /** Fixes H for the calls that follow, at a lambda and the negative gradient there. */
  void linearise(double lambda, double[] gradient);

  /**
   * The d with H·d = rhs.
   *
   * @param guess where an iteration may start; null for 0
   * @param errorShare the share of the right-hand side that an iteration may leave
   */
  double[] solve(double[] rhs, double @Nullable [] guess, double errorShare);

  /** The penalty's part of dᵀHd. */
  double penaltyCurvature(double[] direction);

  /**
   * Follows a direction as far as the objective falls, and drops the columns that reach 0. Returns
   * false if it cannot fall.
   */
  boolean move(double lambda, double[] gradient, double[] direction);
}

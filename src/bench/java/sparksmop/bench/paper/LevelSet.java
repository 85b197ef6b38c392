package sparksmop.bench.paper;

import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.smop.Iterate;
import sparksmop.internal.solver.smop.Ssnal;

/**
 * Bisection on lambda, each value solved on all columns from the one before: the paper's SSNAL-LSM,
 * and its Newt-ALM-LSM where the penalty is the sorted l1 norm.
 */
public final class LevelSet {
  private static final int MOST_STEPS = 200;

  /** A solve need only tell on which side of rho its residual lies. */
  private static final double SHARE_OF_MISS = 0.01;

  private LevelSet() {}

  public static Estimate solve(Columns columns, double rho, double tolerance, Budget budget) {
    Ssnal ssnal = Columns.ssnal(budget);
    Iterate iterate = columns.origin();
    double low = 0;
    double high = columns.gauge().polar(iterate.z);
    for (int step = 1; ; step++) {
      double lambda = (low + high) / 2;
      ssnal.solve(
          columns.at(lambda),
          iterate,
          norm -> SHARE_OF_MISS * Math.max(tolerance, Math.min(1, Math.abs(norm / rho - 1))));
      Estimate estimate = columns.estimate(iterate.x, iterate.y, iterate.z, rho, step);
      if (estimate.error() <= tolerance || step == MOST_STEPS || budget.expired()) {
        return estimate;
      }
      if (Vectors.norm(iterate.y) > rho) {
        high = lambda;
      } else {
        low = lambda;
      }
    }
  }
}

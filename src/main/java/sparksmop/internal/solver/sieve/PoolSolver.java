package sparksmop.internal.solver.sieve;

import sparksmop.internal.model.Method;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.proof.Goal;

/** Meets a goal on the pool's columns alone. The sieve checks its answer against all the others. */
public interface PoolSolver {
  /** Goes on from a start, since which columns may have left the pool or joined it. */
  Reached solve(Goal goal, Point start, Effort effort);

  /**
   * How closely and how far to solve before the next scan. Only the accuracy binds; the rest saves
   * work.
   *
   * @param accuracy of the mismatch and of the certificate over the pool
   * @param descent the largest factor by which lambda should fall
   * @param rise the factor, if above 1, by which lambda should start higher
   * @param mayBeOutOfReach whether to stop at a residual that looks like the shortest
   */
  record Effort(double accuracy, double descent, double rise, boolean mayBeOutOfReach) {}

  /** Where and why a round ended, and by which method. */
  record Reached(Point point, End end, Method method) {}

  /** Why a round ended. */
  enum End {
    MET,
    /** Lambda is as low as it may go before more columns are collected. */
    DESCENDING,
    /** The residual is too long, and no column in the pool seems able to shorten it. */
    ORTHOGONAL,
    STALLED
  }
}

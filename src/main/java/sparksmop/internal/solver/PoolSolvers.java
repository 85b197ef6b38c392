package sparksmop.internal.solver;

import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.internal.solver.continuation.Continuation;
import sparksmop.internal.solver.continuation.ContinuationSolver;
import sparksmop.internal.solver.lasso.LassoContinuation;
import sparksmop.internal.solver.multitask.MultiTaskContinuation;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.root.SecantSolver;
import sparksmop.internal.solver.sieve.PoolSolver;

/** The register of pool solvers. */
public final class PoolSolvers {
  private PoolSolvers() {}

  /**
   * The fastest one for the settings.
   *
   * @param forPath whether it will meet many goals, each near the one before
   */
  public static PoolSolver best(Pool pool, Settings settings, boolean forPath) {
    PoolSolver general = new SecantSolver(pool, settings);
    Continuation continuation =
        LassoContinuation.applies(pool)
            ? new LassoContinuation(pool, forPath)
            : MultiTaskContinuation.applies(pool) ? new MultiTaskContinuation(pool) : null;
    return continuation == null || settings.rootFinder() != RootFinder.SECANT
        ? general
        : new ContinuationSolver(pool, continuation, general);
  }
}

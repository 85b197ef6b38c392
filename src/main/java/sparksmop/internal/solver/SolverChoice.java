package sparksmop.internal.solver;

import org.jspecify.annotations.Nullable;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Solver;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.solver.continuation.Continuation;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver;
import sparksmop.internal.solver.sieve.PoolSolver.Effort;
import sparksmop.internal.solver.sieve.PoolSolver.End;
import sparksmop.internal.solver.sieve.PoolSolver.Reached;
import sparksmop.internal.solver.smop.SecantSolver;

/**
 * Decides which of the two methods meets a goal on the pool. Newton continuation is the faster
 * where a solution nearby is known. SMOP, the paper's method, takes the rest, and whatever
 * continuation does not finish.
 */
public final class SolverChoice implements PoolSolver {
  /**
   * SSNAL is the faster for a single least-squares solve until a Gram matrix takes this much work.
   */
  private static final double CHEAP_GRAM = 1e8;

  private final Pool pool;
  private final boolean forPath;
  private final PoolSolver smop;
  private final @Nullable Continuation continuation;

  /** A path meets many goals, each near the one before, which share the cost of a factor. */
  public SolverChoice(Pool pool, Settings settings, boolean forPath) {
    this.pool = pool;
    this.forPath = forPath;
    smop = new SecantSolver(pool, settings);
    // Asking for one of the paper's other root finders is asking for its method.
    boolean allowed =
        settings.solver() == Solver.AUTO && settings.rootFinder() == RootFinder.SECANT;
    continuation = allowed ? new Continuation(pool, forPath) : null;
  }

  @Override
  public Reached solve(Goal goal, Point start, Effort effort) {
    if (continuation == null || !repaysAFactor(start) || !continuation.canMeet(goal)) {
      return smop.solve(goal, start, effort);
    }
    Reached reached = continuation.solve(goal, start, effort);
    if (reached.end() != End.STALLED) {
      return reached;
    }
    pool.problem().budget().countFallback();
    return smop.solve(goal, reached.point(), effort);
  }

  /** From a cold start, groups and clusters change too often for a factor to follow them. */
  private boolean repaysAFactor(Point start) {
    if (forPath || pool.matrix().labels() > 1) {
      return true;
    }
    boolean curved = pool.problem().loss() instanceof CurvedLoss;
    return pool.gauge().isSeparable()
        && (curved || start.chosen().size() * start.work() > CHEAP_GRAM);
  }
}

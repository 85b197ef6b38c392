package sparksmop.internal.solver;

import org.jspecify.annotations.Nullable;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Solver;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.solver.continuation.ContinuationSolver;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.root.SecantSolver;
import sparksmop.internal.solver.sieve.PoolSolver;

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
  private final @Nullable ContinuationSolver continuation;

  /**
   * Clusters and runs meet and part more often the more there are. So once continuation has stalled
   * among them, models of that size go straight to SMOP.
   */
  private int chosenAtStall = Integer.MAX_VALUE;

  /** A path meets many goals, each near the one before, which share the cost of a factor. */
  public SolverChoice(Pool pool, Settings settings, boolean forPath) {
    this.pool = pool;
    this.forPath = forPath;
    smop = new SecantSolver(pool, settings);
    // Asking for one of the paper's other root finders is asking for its method.
    boolean allowed =
        settings.solver() == Solver.AUTO && settings.rootFinder() == RootFinder.SECANT;
    continuation = allowed && hasContinuation(pool) ? new ContinuationSolver(pool, forPath) : null;
  }

  /**
   * The factors for several labels need all of a column's coefficients free, and one Gram matrix.
   */
  private static boolean hasContinuation(Pool pool) {
    return pool.matrix().labels() == 1
        || !(pool.problem().loss() instanceof CurvedLoss || pool.gauge().scoring().nonNegative());
  }

  @Override
  public Reached solve(Goal goal, Point start, Effort effort) {
    if (continuation == null
        || !repaysAFactor(start)
        || start.chosen().size() >= chosenAtStall
        || !continuation.canMeet(goal)) {
      return smop.solve(goal, start, effort);
    }
    Reached reached = continuation.solve(goal, start, effort);
    if (reached.end() != End.STALLED) {
      return reached;
    }
    pool.problem().budget().countFallback();
    if (pool.gauge().isPolyhedral() && !pool.gauge().isSeparable()) {
      chosenAtStall = Math.min(chosenAtStall, start.chosen().size());
    }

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

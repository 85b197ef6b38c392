package sparksmop.internal.solver.continuation;

import sparksmop.internal.model.Method;
import sparksmop.internal.solver.lasso.LassoSweeps;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver;

/** Meets a rho or a lambda by a {@link Continuation} from a start nearby, or ends stalled. */
public final class ContinuationSolver implements PoolSolver {
  /** On an incomplete pool lambda falls by at most this factor in a round, or the pool overfits. */
  private static final double DESCENT = 3;

  /** The same where the pool is complete; a rho that is still not met may be out of reach. */
  private static final double COMPLETE_DESCENT = 1e3;

  /** A residual at this cosine to every column may be the shortest, which only SMOP can prove. */
  private static final double NEARLY_ORTHOGONAL = 1e-3;

  private final Pool pool;
  private final Continuation continuation;
  private final LassoSweeps sweeps;

  public ContinuationSolver(Pool pool, boolean forPath) {
    this.pool = pool;
    continuation = new Continuation(pool);
    sweeps = new LassoSweeps(pool, forPath);
  }

  /** Whether the goal is a rho or a lambda that the empty model does not meet. */
  public boolean canMeet(Goal goal) {
    Point zero = Point.zero(pool.lambdaMax(), pool);
    boolean plain =
        goal instanceof Goal.Penalised || (goal instanceof Goal.Constrained && !goal.isRelaxed());
    return plain && zero.lambda() > 0 && goal.mismatch(zero) > 0;
  }

  @Override
  public Reached solve(Goal goal, Point given, Effort effort) {
    Point start = given.orEmpty(pool.lambdaMax(), pool);
    double lowest =
        start.lambda()
            / (pool.isComplete() ? COMPLETE_DESCENT : Math.min(effort.descent(), DESCENT));
    Aim aim =
        goal instanceof Goal.Penalised penalised
            ? new Aim(0, Math.max(penalised.multiplier(), lowest))
            : new Aim(goal.longestResidual(), lowest);
    Point point = sweeps.reach(aim, effort.accuracy(), start);
    point = point != null ? point : continuation.reach(aim, effort.accuracy(), start);
    if (point == null) {
      return new Reached(given, End.STALLED, Method.CONTINUATION);
    }
    pool.problem().budget().countRootStep();
    sweeps.remember(start, point);
    return new Reached(point, end(goal, point, effort.accuracy()), Method.CONTINUATION);
  }

  private End end(Goal goal, Point point, double accuracy) {
    if (goal.mismatch(point) > accuracy) {
      boolean lacksColumns =
          !pool.isComplete() && point.dual().largestCosine(pool) > NEARLY_ORTHOGONAL;
      return lacksColumns ? End.DESCENDING : End.STALLED;
    }
    Certificate certificate = Certificate.of(goal, point, pool, point.polarAtBest(pool), accuracy);
    return certificate.holds(ErrorBudget.acceptedGap(accuracy)) ? End.MET : End.STALLED;
  }
}

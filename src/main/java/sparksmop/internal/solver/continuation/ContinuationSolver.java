package sparksmop.internal.solver.continuation;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver;

/**
 * Meets a rho or a lambda by a {@link Continuation} from a start nearby. Whatever that cannot do,
 * or does not finish, goes to the general solver.
 */
public final class ContinuationSolver implements PoolSolver {
  /** On an incomplete pool lambda falls by at most this factor in a round, or the pool overfits. */
  private static final double DESCENT = 3;

  /** The same where the pool is complete; a rho that is still not met may be out of reach. */
  private static final double COMPLETE_DESCENT = 1e3;

  /**
   * A residual at this cosine to every column may be the shortest, which is the general solver's
   * case.
   */
  private static final double NEARLY_ORTHOGONAL = 1e-3;

  private final Pool pool;
  private final Continuation continuation;
  private final PoolSolver general;

  private @Nullable Point last;

  public ContinuationSolver(Pool pool, Continuation continuation, PoolSolver general) {
    this.pool = pool;
    this.continuation = continuation;
    this.general = general;
  }

  @Override
  public Reached solve(Round round, Point given) {
    Point zero = Point.zero(pool.lambdaMax(), pool);
    if (zero.lambda() == 0 || !(round.goal().mismatch(zero) > 0)) {
      return general.solve(round, given);
    }
    Point start =
        !given.chosen().isEmpty() && given.lambda() > 0 && given.lambda() < zero.lambda()
            ? given
            : zero;
    Point point = reach(round, start);
    if (point == null) {

      return general.solve(round, given);
    }
    pool.problem().budget().countRootStep();
    last = point;
    Goal goal = round.goal();
    if (goal.mismatch(point) > round.accuracy()) {
      boolean lacksColumns =
          !pool.isComplete() && Vectors.max(pool.cosines(point.dual())) > NEARLY_ORTHOGONAL;
      return lacksColumns ? new Reached(point, End.DESCENDING) : general.solve(round, point);
    }
    Certificate certificate =
        Certificate.of(goal, point, pool, pool.polarAtBest(point), round.accuracy());

    return certificate.holds(ErrorBudget.acceptedGap(round.accuracy()))
        ? new Reached(point, End.MET)
        : general.solve(round, point);
  }

  private @Nullable Point reach(Round round, Point start) {
    Aim aim = aim(round, start.lambda());
    boolean exact = start.dual().equals(pool.emptyDual()) || start.equals(last);
    return aim == null ? null : continuation.reach(aim, round.accuracy(), start, exact);
  }

  /** Null for a goal that is neither a rho nor a lambda. */
  private @Nullable Aim aim(Round round, double from) {
    double lowest =
        from / (pool.isComplete() ? COMPLETE_DESCENT : Math.min(round.descent(), DESCENT));
    if (round.goal() instanceof Goal.Constrained constrained) {
      return constrained.isRelaxed() ? null : new Aim(constrained.aim(), lowest);
    }
    return round.goal() instanceof Goal.Penalised penalised
        ? new Aim(0, Math.max(penalised.multiplier(), lowest))
        : null;
  }
}

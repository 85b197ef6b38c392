package sparksmop.internal.solver.lasso;

import sparksmop.internal.linalg.ThinMatrix;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.root.SecantSolver;
import sparksmop.internal.solver.sieve.PoolSolver;

/**
 * Meets a rho or a lambda under the l1 penalty from a start nearby, by the method that suits the
 * chosen columns. Whatever it cannot do, or does not finish, goes to the general solver.
 */
public final class LassoSolver implements PoolSolver {
  /** On an incomplete pool lambda falls by at most this factor in a round, or the pool overfits. */
  private static final double DESCENT = 3;

  /** The same where the pool is complete; a rho that is still not met may be out of reach. */
  private static final double COMPLETE_DESCENT = 1e3;

  /**
   * A residual at this cosine to every column may be the shortest, which is the general solver's
   * case.
   */
  private static final double NEARLY_ORTHOGONAL = 1e-3;

  /**
   * Sweeps win once the Cholesky factor has this many entries for each one of the chosen columns.
   */
  public static double FACTOR_ENTRIES = 4;

  /**
   * Two solutions whose lambdas differ by a smaller factor say little of the slope between them.
   */
  private static final double DISTINCT = 1.005;

  private final Pool pool;
  private final PoolSolver general;
  private final int fewestChosen;
  private final ActiveSetNewton newton = new ActiveSetNewton();

  /** The last solution, and the last one at a clearly larger lambda. */
  private @Nullable Point last;

  private @Nullable Point beforeLast;

/** The pool as it was when last swept, and its packed copy. */
private @Nullable ThinMatrix packedMatrix;

private @Nullable PackedColumns packed;

  private LassoSolver(Pool pool, PoolSolver general, int fewestChosen) {
    this.pool = pool;
    this.general = general;
    this.fewestChosen = fewestChosen;
  }

  /** The best solver for the settings, using this one for starts with at least so many columns. */
  public static PoolSolver orGeneral(Pool pool, Settings settings, int fewestChosen) {
    PoolSolver general = new SecantSolver(pool, settings);
    boolean applies =
        settings.penalty().kind() == Penalty.Kind.L1
            && settings.loss() == Loss.SQUARED
            && settings.rootFinder() == RootFinder.SECANT;
    return applies ? new LassoSolver(pool, general, fewestChosen) : general;
  }

  @Override
  public Reached solve(Round round, Point given) {
    Point zero = Point.zero(pool.lambdaMax(), pool);
    if (given.chosen().size() < fewestChosen
        || zero.lambda() == 0
        || !(round.goal().mismatch(zero) > 0)) {
      return general.solve(round, given);
    }
    Point start =
        !given.chosen().isEmpty() && given.lambda() > 0 && given.lambda() < zero.lambda()
            ? given
            : zero;
    Aim aim = aim(round, start.lambda());
    Point point = aim == null ? null : reach(aim, round.accuracy(), start);
    if (aim == null || point == null) {
      return general.solve(round, given);
    }
    beforeLast =
        start.lambda() > DISTINCT * point.lambda()
            ? start
            : last != null && last.lambda() > DISTINCT * point.lambda() ? last : beforeLast;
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

  private @Nullable Point reach(Aim aim, double accuracy, Point start) {
    ScaledProblem scaled = pool.problem();
    scaled.budget().countRootStep();
    LassoProblem problem =
        new LassoProblem(
            pool.matrix(),
            scaled.labels(),
            pool.gauge().scoring().nonNegative(),
            accuracy,
            scaled.budget());
    LassoPoint found;
    if (suitsSweeps(start)) {
      Point before =
          beforeLast != null && beforeLast.lambda() > DISTINCT * start.lambda()
              ? beforeLast
              : Point.zero(pool.lambdaMax(), pool);
      boolean onPath = start.equals(last) && !before.chosen().isEmpty();
      found = new CoordinateDescent(problem, packed(), aim).solve(onPool(start), onPool(before), onPath);
    } else {
      LassoPoint from = onPool(start);
      if (start.dual().equals(pool.emptyDual()) || start.equals(last)) {
        found = newton.solve(problem, aim, from);
      } else {
        // Another solver's dual vector is only near the residual, and this one builds on it.
        double[] y = pool.matrix().subtractFrom(scaled.labels(), from.x());
        found =
            newton.solve(
                problem,
                aim,
                new LassoPoint(from.lambda(), from.x(), y, pool.matrix().transposeTimes(y)));
      }
    }
    return found == null
        ? null
        : Point.of(found.lambda(), found.x(), pool.dual(found.y(), found.z()), pool);
  }

  private PackedColumns packed() {
    if (packed == null || !pool.matrix().equals(packedMatrix)) {
      packedMatrix = pool.matrix();
      packed = PackedColumns.of(packedMatrix);
    }
    return packed;
  }

  private boolean suitsSweeps(Point start) {
    long work = 0;
    for (Term term : start.chosen()) {
      work += term.vector().work();
    }
    double chosen = start.chosen().size();
    return chosen * chosen / 2 > FACTOR_ENTRIES * work + pool.problem().rows();
  }

  private LassoPoint onPool(Point point) {
    return new LassoPoint(
        point.lambda(),
        pool.spread(point.chosen(), point.values()),
        point.dual().vector(),
        pool.correlations(point.dual()));
  }
}

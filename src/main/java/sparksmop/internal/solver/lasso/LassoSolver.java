package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.internal.linalg.GramFactor;
import sparksmop.internal.linalg.ThinMatrix;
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

  /** Along a path, sweeps win once the factor has this many entries for each unit of work. */
  private static final double FACTOR_ENTRIES = 6;

  /** An eigenvalue of the correlation matrix above which sweeps are slow. */
  private static final double SHARED_DIRECTION = 30;

  /**
   * A single solve is left to the general solver while the Gram matrix takes less work than this.
   */
  private static final double CHEAP_GRAM = 1e8;

  /** Ten times what a nearly saturated model of ten thousand short columns takes. */
  private static final int MOST_ITERATIONS = 3_000;

  /**
   * Two solutions whose lambdas differ by a smaller factor say little of the slope between them.
   */
  private static final double DISTINCT = 1.005;

  private final Pool pool;
  private final PoolSolver general;
  private final boolean forPath;

  /** Whether sweeps have cost more than a factor would, the sign of poor conditioning. */
  private boolean sweepsFailed;

  private final ActiveSetNewton newton = new ActiveSetNewton();

  /** The last solution, and the last one at a clearly larger lambda. */
  private @Nullable Point last;

  private @Nullable Point beforeLast;

  /** The pool as it was when last swept, and its packed copy. */
  private @Nullable ThinMatrix packedMatrix;

  private @Nullable PackedColumns packed;

  private LassoSolver(Pool pool, PoolSolver general, boolean forPath) {
    this.pool = pool;
    this.general = general;
    this.forPath = forPath;
  }

  /**
   * The best solver for the settings.
   *
   * @param forPath whether many goals will share the cost of a factor
   */
  public static PoolSolver orGeneral(Pool pool, Settings settings, boolean forPath) {
    PoolSolver general = new SecantSolver(pool, settings);
    boolean applies =
        settings.penalty().kind() == Penalty.Kind.L1
            && settings.loss() == Loss.SQUARED
            && settings.rootFinder() == RootFinder.SECANT;
    return applies ? new LassoSolver(pool, general, forPath) : general;
  }

  @Override
  public Reached solve(Round round, Point given) {
    Point zero = Point.zero(pool.lambdaMax(), pool);
    if ((!forPath && given.chosen().size() * work(given) <= CHEAP_GRAM)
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
    LassoPoint found = null;
    if (suitsSweeps(start)) {
      Point before =
          beforeLast != null && beforeLast.lambda() > DISTINCT * start.lambda()
              ? beforeLast
              : Point.zero(pool.lambdaMax(), pool);
      boolean onPath = start.equals(last) && !before.chosen().isEmpty();
      found =
          new CoordinateDescent(problem, packed(), aim, iterationsWorthAFactor(start))
              .solve(onPool(start), onPool(before), onPath);
      sweepsFailed = found == null;
    }
    if (found == null) {
      LassoPoint from = onPool(start);
      if (start.dual().equals(pool.emptyDual()) || start.equals(last)) {
        found = newton.solve(problem, aim, from);
      } else {
        // Another solver's dual vector is only near the residual, and this one builds on it.
        double[] y = problem.residual(from.x());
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
    double chosen = start.chosen().size();
    double work = work(start) + pool.problem().rows();
    boolean factorIsDear =
        chosen * chosen / 2 > FACTOR_ENTRIES * work
            || 2 * GramFactor.bytes(start.chosen().size()) > pool.problem().budget().factorBytes();
    return !sweepsFailed && chosen > 0 && (factorIsDear || (!forPath && !shareADirection(start)));
  }

  /**
   * Whether the chosen columns, at length 1, add up to far more than unrelated ones would, as
   * counts do without an intercept. Each coefficient's move then disturbs all the others.
   */
  private boolean shareADirection(Point start) {
    ThinMatrix chosen = pool.problem().matrix(start.chosen());
    double[] sum =
        chosen.times(
            Arrays.stream(chosen.squaredNorms()).map(norm -> 1 / Math.sqrt(norm)).toArray());
    return Vectors.dot(sum, sum) > SHARED_DIRECTION * chosen.size();
  }

  /** About twice as many as take the time of the Gram matrix and its factor. */
  private static int iterationsWorthAFactor(Point start) {
    double chosen = start.chosen().size();
    return (int)
        Math.min(MOST_ITERATIONS, 30 + chosen / 15 + chosen * chosen * chosen / (20 * work(start)));
  }

  /** The cost of one product with the chosen columns, in dense multiply-adds. */
  private static double work(Point point) {
    long work = 0;
    for (Term term : point.chosen()) {
      work += term.vector().work();
    }
    return (double) work;
  }

  private LassoPoint onPool(Point point) {
    return new LassoPoint(
        point.lambda(),
        pool.spread(point.chosen(), point.values()),
        point.dual().vector(),
        pool.correlations(point.dual()));
  }
}

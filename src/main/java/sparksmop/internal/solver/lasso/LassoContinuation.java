package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.GramFactor;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.penalty.ElasticNet;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.solver.continuation.ActiveSetNewton;
import sparksmop.internal.solver.continuation.Aim;
import sparksmop.internal.solver.continuation.Continuation;
import sparksmop.internal.solver.continuation.PoolSolution;
import sparksmop.internal.solver.continuation.Support;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;

/** Goes by sweeps or by Newton's method, whichever suits the chosen columns. */
public final class LassoContinuation implements Continuation {
  /** Along a path, sweeps win once the factor has this many entries for each unit of work. */
  private static final double FACTOR_ENTRIES = 6;

  /** An eigenvalue of the correlation matrix above which sweeps are slow. */
  private static final double SHARED_DIRECTION = 30;

  /** Ten times what a nearly saturated model of ten thousand short columns takes. */
  private static final int MOST_ITERATIONS = 3_000;

  /**
   * Two solutions whose lambdas differ by a smaller factor say little of the slope between them.
   */
  private static final double DISTINCT = 1.005;

  private final Pool pool;
  private final boolean forPath;
  private final SupportSystem system;
  private final Support support;

  /** Whether sweeps have cost more than a factor would, the sign of poor conditioning. */
  private boolean sweepsFailed;

  /** The last solution, and the last one at a clearly larger lambda. */
  private @Nullable Point last;

  private @Nullable Point beforeLast;

  /** A curved loss at the last solution, which is costly to set up again. */
  private @Nullable LocalFit lastFit;

  /** The pool as it was when last swept, and its packed copy. */
  private @Nullable ThinMatrix packedMatrix;

  private @Nullable PackedColumns packed;

  /**
   * For a pool that it {@link #applies} to.
   *
   * @param forPath whether many goals will share the cost of a factor
   */
  public LassoContinuation(Pool pool, boolean forPath) {
    this.pool = pool;
    this.forPath = forPath;
    system = new SupportSystem(pool.problem().budget().factorBytes());
    support = new Support(1, system::remove);
  }

  public static boolean applies(Pool pool) {
    return pool.gauge() instanceof L1 || pool.gauge() instanceof ElasticNet;
  }

  @Override
  public @Nullable Point reach(Aim aim, double accuracy, Point start, boolean exact) {

    LassoProblem problem =
        new LassoProblem(
            pool.matrix(),
            pool.problem().labels(),
            pool.gauge().entryLevel(0),
            pool.gauge().scoring().nonNegative(),
            accuracy,
            pool.problem().budget());
    PoolSolution found = suitsSweeps(start) ? bySweeps(problem, aim, start) : null;
    found = found != null ? found : byNewton(problem, aim, start, exact);
    if (found == null) {
      return null;
    }
    beforeLast =
        start.lambda() > DISTINCT * found.lambda()
            ? start
            : last != null && last.lambda() > DISTINCT * found.lambda() ? last : beforeLast;
    last = found.toPoint(pool);
    return last;
  }

  private @Nullable PoolSolution bySweeps(LassoProblem problem, Aim aim, Point start) {
    Point before =
        beforeLast != null && beforeLast.lambda() > DISTINCT * start.lambda()
            ? beforeLast
            : Point.zero(pool.lambdaMax(), pool);
    boolean onPath = start.equals(last) && !before.chosen().isEmpty();
    PoolSolution found =
        new CoordinateDescent(problem, packed(), aim, iterationsWorthAFactor(start))
            .solve(PoolSolution.of(start, pool), PoolSolution.of(before, pool), onPath);
    sweepsFailed = found == null;
    return found;
  }

  private @Nullable PoolSolution byNewton(
      LassoProblem problem, Aim aim, Point start, boolean exact) {
    ThinMatrix matrix = pool.matrix();
    double[] x = pool.spread(start.chosen(), start.values());
    LocalFit fit =
        lastFit != null && start.equals(last) ? lastFit : fitAt(x, problem, exact ? start : null);
    double[] z = exact ? pool.correlations(start.dual()) : matrix.transposeTimes(fit.dual());
    LassoObjective objective = new LassoObjective(problem, fit, support, system);
    PoolSolution found =
        new ActiveSetNewton(support, objective, aim, problem.accuracy(), problem.budget())
            .solve(matrix, start.lambda(), x, z);
    lastFit = found == null || isLeastSquares() ? null : fit;
    return found;
  }

  /** Given a point whose dual vector is the residual of x, that is not computed again. */
  private LocalFit fitAt(double[] x, LassoProblem problem, @Nullable Point exact) {
    ThinMatrix matrix = problem.pool();
    return pool.problem().loss() instanceof CurvedLoss curved
        ? new CurvedFit(curved, pool.problem().space(), matrix.removed(), matrix.times(x))
        : new LocalFit.Squared(
            exact != null ? exact.dual().vector().clone() : problem.residual(x), matrix.removed());
  }

  private PackedColumns packed() {
    if (packed == null || !pool.matrix().equals(packedMatrix)) {
      packedMatrix = pool.matrix();
      packed = PackedColumns.of(packedMatrix);
    }
    return packed;
  }

  private boolean suitsSweeps(Point start) {
    if (pool.gauge().ridge() > 0 || !isLeastSquares()) {
      return false;
    }
    double chosen = start.chosen().size();
    double work = start.work() + pool.problem().rows();
    boolean factorCostsMore =
        chosen * chosen / 2 > FACTOR_ENTRIES * work
            || 2 * GramFactor.bytes(start.chosen().size()) > pool.problem().budget().factorBytes();
    return !sweepsFailed
        && chosen > 0
        && (factorCostsMore || (!forPath && !shareADirection(start)));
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
        Math.min(
            MOST_ITERATIONS, 30 + chosen / 15 + chosen * chosen * chosen / (20 * start.work()));
  }

  private boolean isLeastSquares() {
    return !(pool.problem().loss() instanceof CurvedLoss);
  }
}

package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.linalg.newton.PackedColumns;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.solver.continuation.Aim;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;

/** Reaches an aim by {@link CoordinateDescent} wherever that suits the chosen columns. */
public final class LassoSweeps {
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

  /** Whether sweeps have cost more than a factor would, the sign of poor conditioning. */
  private boolean failed;

  /** The last solution, and the last one at a clearly larger lambda. */
  private @Nullable Point last;

  private @Nullable Point beforeLast;

  /** The pool as it was when last swept, and its packed copy. */
  private @Nullable ThinMatrix packedMatrix;

  private @Nullable PackedColumns packed;

  /** On a path, many goals would share the cost of a factor. */
  public LassoSweeps(Pool pool, boolean forPath) {
    this.pool = pool;
    this.forPath = forPath;
  }

  /** Null if sweeps do not suit, or did not converge. */
  public @Nullable Point reach(Aim aim, double accuracy, Point start) {
    if (!suits(start)) {
      return null;
    }
    LassoProblem problem =
        new LassoProblem(
            pool.matrix(),
            pool.problem().labels(),
            pool.gauge().scoring().nonNegative(),
            accuracy,
            pool.problem().budget());
    Point before =
        beforeLast != null && beforeLast.lambda() > DISTINCT * start.lambda()
            ? beforeLast
            : Point.zero(pool.lambdaMax(), pool);
    boolean onPath = start.equals(last) && !before.chosen().isEmpty();
    PoolSolution found =
        new CoordinateDescent(problem, packed(), aim, iterationsWorthAFactor(start))
            .solve(PoolSolution.of(start, pool), PoolSolution.of(before, pool), onPath);
    failed = found == null;
    return found == null ? null : found.toPoint(pool);
  }

  /** Notes a solution, whichever method found it, for the next one to be extrapolated from. */
  public void remember(Point start, Point found) {
    if (start.lambda() > DISTINCT * found.lambda()) {
      beforeLast = start;
    } else if (last != null && last.lambda() > DISTINCT * found.lambda()) {
      beforeLast = last;
    }
    last = found;
  }

  private PackedColumns packed() {
    if (packed == null || !pool.matrix().equals(packedMatrix)) {
      packedMatrix = pool.matrix();
      packed = PackedColumns.of(packedMatrix);
    }
    return packed;
  }

  private boolean suits(Point start) {
    if (!(pool.gauge() instanceof L1) || pool.problem().loss() instanceof CurvedLoss) {
      return false;
    }
    double chosen = start.chosen().size();
    boolean factorCostsMore =
        chosen * chosen / 2 > FACTOR_ENTRIES * (start.work() + pool.problem().rows())
            || 2 * Cholesky.bytes(start.chosen().size()) > pool.problem().budget().factorBytes();
    return !failed && chosen > 0 && (factorCostsMore || (!forPath && !shareADirection(start)));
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
}

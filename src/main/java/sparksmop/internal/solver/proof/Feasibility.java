package sparksmop.internal.solver.proof;

import java.util.Optional;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.smop.Iterate;
import sparksmop.internal.solver.smop.LeastSquares;
import sparksmop.internal.solver.smop.ProximalNewton;

/** Decides whether any x reaches a residual norm, by least squares on a growing pool. */
public final class Feasibility {

  /** Each scan raises the pool's rank, usually by hundreds. */
  private static final int MOST_SCANS = 50;

  private static final int CANDIDATES = 500;

  /** The residual reached and the one proved differ by more only if huge coefficients cancel. */
  public static final double AGREEMENT = 1e-7;

  private Feasibility() {}

  /** The point with the shortest residual, if that is proved to be out of reach. */
  public static Optional<Point> refute(double reach, Point start, Pool pool) {
    ScaledProblem problem = pool.problem();

    Point point = start;
    for (int scans = 0; scans < MOST_SCANS; scans++) {
      point = shortest(reach, point, pool);
      double[] y = point.dual().vector();
      double proved = problem.loss().leastNorm(y);
      double length = Math.min(point.residualNorm(), proved);
      double disagreement = Math.abs(point.residualNorm() - proved);
      if (!(length > 0)
          || length <= reach + 4 * point.residualRounding()
          || disagreement
              > AGREEMENT * length + Math.min(4 * point.residualRounding(), problem.labelRounding())
          || point.dual().largestCosine(pool) > Rounding.ORTHOGONAL) {
        return Optional.empty();
      }
      if (pool.isComplete()) {
        return Optional.of(point);
      }
      double floor = Rounding.ORTHOGONAL * Vectors.norm(y);
      ScanResult rest =
          problem.scanCosines(
              y,
              pool.known(),
              floor,
              Math.min(CANDIDATES, pool.room()),
              pool.gauge().ignoresCopies());
      if (rest.largest()[0] <= floor) {
        return Optional.of(point);
      }
      pool.add(rest.candidates());
    }
    return Optional.empty();
  }

  /** The best fit on the pool, or the first one found whose residual norm is below enough. */
  private static Point shortest(double enough, Point start, Pool pool) {
    ScaledProblem problem = pool.problem();
    if (problem.loss() instanceof CurvedLoss curved) {
      return new ProximalNewton(pool, curved).unpenalised(start, enough);
    }
    Iterate best =
        LeastSquares.solve(
            pool.matrix(),
            problem.emptyDual(),
            pool.spread(start.chosen(), start.values()),
            pool.gauge().scoring().nonNegative(),
            enough,
            pool.system(),
            problem.budget());
    problem.confine(best.y);
    return Point.of(0, best.x, new Dual(best.y), pool);
  }
}

package sparksmop.internal.solver.lasso;

import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;

/**
 * A solution at one lambda, by position in the pool.
 *
 * @param y the loss's negative gradient, which for least squares is the residual b − Wx
 * @param z its correlations Wᵀy
 */
public record PoolSolution(double lambda, double[] x, double[] y, double[] z) {
  public static PoolSolution of(Point point, Pool pool) {
    return new PoolSolution(
        point.lambda(),
        pool.spread(point.chosen(), point.values()),
        point.dual().vector(),
        pool.correlations(point.dual()));
  }

  public Point toPoint(Pool pool) {
    return Point.of(lambda, x, pool.dual(y, z), pool);
  }
}

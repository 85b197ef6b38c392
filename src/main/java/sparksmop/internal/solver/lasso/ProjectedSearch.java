package sparksmop.internal.solver.lasso;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.continuation.Support;

/**
 * Follows a direction d from x, holding each coefficient at 0 once it gets there, to the first
 * minimum of the objective's quadratic model. Many coefficients can so leave in one step.
 *
 * <p>At length t the scaled fit has moved by t·v + u, where v is the image of the coefficients that
 * still move and u that of the ones held. The slope there is −gᵀd + t(‖v‖² + shift·‖d‖²) + vᵀu,
 * over those that move.
 */
final class ProjectedSearch {
  /** A Newton step has length 1, so breakpoints far beyond that are not worth sorting. */
  private static final double LONGEST = 2;

  private ProjectedSearch() {}

  /**
   * Where a search ends.
   *
   * @param leaving which coefficients were held at 0
   * @param fitChange scaled by the curvature, and not yet projected
   */
  record Step(double[] x, boolean[] leaving, double[] fitChange) {}

  /**
   * Searches from the support's coefficients.
   *
   * @param gradient the objective's negative gradient
   */
  static Step along(
      double[] direction, Support support, double[] gradient, Curvature scaling, double shift) {
    double[] x = support.values();
    double[] signs = support.signs();
    double[] inverseBreakpoints = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      inverseBreakpoints[j] = direction[j] * signs[j] < 0 ? Math.abs(direction[j] / x[j]) : 0;
    }
    double[] moving = scaling.scale(support.columns().times(direction));
    double[] held = new double[moving.length];
    double gain = Vectors.dot(gradient, direction);
    double curvature = Vectors.dot(moving, moving) + shift * Vectors.dot(direction, direction);
    double coupling = 0;
    double length = 0;
    boolean[] leaving = new boolean[x.length];
    int[] order = Ranking.above(1 / LONGEST, inverseBreakpoints);
    for (int next = 0; ; next++) {
      double end = next < order.length ? 1 / inverseBreakpoints[order[next]] : LONGEST;
      double best = curvature > 0 ? (gain - coupling) / curvature : 0;
      length = Math.max(length, Math.min(best, end));
      if (length < end || next == order.length) {
        break;
      }
      int j = order[next];
      DesignVector column = nearlyProjected(support.columns(), j, scaling);
      double before = column.dot(moving);
      column.addTo(-direction[j], moving);
      double after = column.dot(moving);
      curvature -= direction[j] * (before + after + shift * direction[j]);
      coupling -= direction[j] * column.dot(held) + x[j] * after;
      column.addTo(-x[j], held);
      gain -= gradient[j] * direction[j];
      leaving[j] = true;
    }
    double[] moved = Vectors.plus(x, length, direction);
    for (int j = 0; j < x.length; j++) {
      moved[j] = leaving[j] || moved[j] * signs[j] < 0 ? 0 : moved[j];
    }
    Vectors.add(length, moving, held);
    return new Step(moved, leaving, held);
  }

  /**
   * A sparse column's small part in the removed subspace only overstates the curvature, which is
   * safe. Of coded genotypes that part is most of the column.
   */
  private static DesignVector nearlyProjected(ThinMatrix columns, int j, Curvature scaling) {
    DesignVector column = scaling.scale(columns.column(j));
    if (column.isProjected() || column.sparseRows() != null) {
      return column;
    }
    ThinMatrix alone = scaling.matrix(columns, new DesignVector[] {column});
    return DesignVector.of(columns.rows(), null, alone.times(new double[] {1}), alone.removed());
  }
}

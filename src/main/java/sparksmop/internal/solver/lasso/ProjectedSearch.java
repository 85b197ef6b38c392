package sparksmop.internal.solver.lasso;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * Follows a direction d from x, holding each coefficient at 0 once it gets there, to the first
 * minimum of the lasso's objective. Many coefficients can so leave in one step.
 *
 * <p>At length t the fit has moved by t·v + u, where v is the image of the coefficients that still
 * move and u that of the ones held. The slope there is −gᵀd + t‖v‖² + vᵀu, over those that move.
 */
final class ProjectedSearch {
  /** A Newton step has length 1, so breakpoints far beyond that are not worth sorting. */
  private static final double LONGEST = 2;

  private ProjectedSearch() {}

  /**
   * Moves x, and subtracts the change of the fit from the residual y.
   *
   * @param gradient Wᵀy − lambda · signs, which is the objective's negative gradient
   * @return which coefficients were held at 0
   */
  static boolean[] move(
      ThinMatrix columns,
      double[] signs,
      double[] gradient,
      double[] direction,
      double[] x,
      double[] y) {
    double[] soonness = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      soonness[j] = direction[j] * signs[j] < 0 ? Math.abs(direction[j] / x[j]) : 0;
    }
    double[] moving = columns.times(direction);
    double[] held = new double[y.length];
    double gain = Vectors.dot(gradient, direction);
    double curvature = Vectors.dot(moving, moving);
    double coupling = 0;
    double length = 0;
    boolean[] leaving = new boolean[x.length];
    int[] order = Ranking.above(1 / LONGEST, soonness);
    for (int next = 0; ; next++) {
      double end = next < order.length ? 1 / soonness[order[next]] : LONGEST;
      double best = curvature > 0 ? (gain - coupling) / curvature : 0;
      length = Math.max(length, Math.min(best, end));
      if (length < end || next == order.length) {
        break;
      }
      int j = order[next];
      DesignVector column = nearlyProjected(columns, j);
      double before = column.dot(moving);
      column.addTo(-direction[j], moving);
      double after = column.dot(moving);
      curvature -= direction[j] * (before + after);
      coupling -= direction[j] * column.dot(held) + x[j] * after;
      column.addTo(-x[j], held);
      gain -= gradient[j] * direction[j];
      leaving[j] = true;
    }
    for (int j = 0; j < x.length; j++) {
      double moved = x[j] + length * direction[j];
      x[j] = leaving[j] || moved * signs[j] < 0 ? 0 : moved;
    }
    Vectors.add(-length, moving, y);
    Vectors.add(-1, held, y);
    return leaving;
  }

  /**
   * A sparse column's small part in the removed subspace only overstates the curvature, which is
   * safe. Of coded genotypes that part is most of the column.
   */
  private static DesignVector nearlyProjected(ThinMatrix columns, int j) {
    DesignVector column = columns.column(j);
    if (column.isProjected() || column.sparseRows() != null) {
      return column;
    }
    return DesignVector.of(
        columns.rows(),
        null,
        columns.select(new int[] {j}).times(new double[] {1}),
        columns.removed());
  }
}

package sparksmop.internal.solver.multitask;

import java.util.Arrays;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.continuation.Support;

/**
 * Follows a direction to the first minimum of the objective's quadratic model. A column stops, and
 * leaves, once its coefficients have nothing left along their signs.
 *
 * @param x the coefficients where it ends
 */
record TaskSearch(double[] x, boolean[] leaving) {
  /** A Newton step has length 1, so breakpoints far beyond that are not worth sorting. */
  private static final double LONGEST = 2;

  /**
   * Searches from the support's coefficients.
   *
   * @param gradient the objective's negative gradient
   */
  static TaskSearch along(
      double[] direction, Support support, double[] gradient, TaskHessian hessian) {
    int tasks = support.width();
    double[] outward = support.outward(direction);
    double[] inverseBreakpoints = Interleaved.norms(support.values(), tasks);
    for (int j = 0; j < inverseBreakpoints.length; j++) {
      inverseBreakpoints[j] = outward[j] < 0 ? -outward[j] / inverseBreakpoints[j] : 0;
    }
    int[] order = Ranking.above(1 / LONGEST, inverseBreakpoints);
    double[] moving = direction.clone();
    double[] image = hessian.times(moving);
    double[] rest = gradient.clone();
    boolean[] leaving = new boolean[inverseBreakpoints.length];
    double length = 0;
    for (int next = 0; ; next++) {
      double end = next < order.length ? 1 / inverseBreakpoints[order[next]] : LONGEST;
      double curvature = Vectors.dot(moving, image);
      double best = curvature > 0 ? length + Vectors.dot(rest, moving) / curvature : 0;
      double reached = Math.max(length, Math.min(best, end));
      Vectors.add(length - reached, image, rest);
      length = reached;
      if (length < end || next == order.length) {
        break;
      }
      int j = order[next];
      hessian.subtractColumn(moving, j, image);
      Arrays.fill(moving, tasks * j, tasks * (j + 1), 0);
      leaving[j] = true;
    }
    double[] x = Vectors.plus(support.values(), length, moving);
    for (int j = 0; j < leaving.length; j++) {
      Arrays.fill(x, tasks * j, leaving[j] ? tasks * (j + 1) : tasks * j, 0);
    }
    return new TaskSearch(x, leaving);
  }
}

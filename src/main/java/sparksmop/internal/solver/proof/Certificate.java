package sparksmop.internal.solver.proof;

import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;

/**
 * What a point's dual vector proves.
 *
 * @param excess by what share the residual is too long; 0 or less where it is not
 */
public record Certificate(double objective, double lowerBound, double excess) {
  /** From p°(Aᵀy) for the point's dual vector y, or from any upper bound on it. */
  public static Certificate of(Goal goal, Point point, Pool pool, double polar, double tolerance) {
    double overstatement = pool.gauge().ridge() * Vectors.dot(point.values(), point.values()) / 2;
    return of(goal, point, pool.problem().loss(), polar, overstatement, tolerance);
  }

  /** From the polar of a tangent norm, which exceeds the penalty by at most the overstatement. */
  static Certificate of(
      Goal goal,
      Point point,
      LossFunction loss,
      double polar,
      double overstatement,
      double tolerance) {
    // Near the least residual the bound is a small difference of large terms, so the tail matters.
    double[] y = point.dual().vector();
    double[] tail = point.dualTail();
    double bound = goal.lowerBound(loss, tail.length == 0 ? y : Vectors.plus(y, 1, tail), polar);
    bound = Math.max(0, bound - goal.objective(overstatement, 0));
    double objective = goal.objective(point.penalty(), point.residualNorm());
    double excess = goal.excess(point.residualNorm() + point.residualRounding());
    return new Certificate(objective, objective == 0 && excess <= tolerance ? 0 : bound, excess);
  }

  /** At x = 0 it is −1 if the bound shows that the optimum is above 0. */
  public double relativeGap() {
    return objective > 0 ? (objective - lowerBound) / objective : lowerBound > 0 ? -1 : 0;
  }

  public boolean holds(double tolerance) {
    return excess <= tolerance && relativeGap() <= tolerance;
  }

  /** A feasible point beats an infeasible one; then the smaller gap or excess wins. */
  public boolean isBetterThan(Certificate other, double tolerance) {
    return (excess <= tolerance && other.excess <= tolerance)
        ? relativeGap() < other.relativeGap()
        : excess < other.excess;
  }
}

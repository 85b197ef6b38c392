package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.solver.pool.Point;

/** The paper's φ(λ) on the pool: the penalised solution at one lambda after another. */
public interface ValueFunction {
  /**
   * Goes on from a point. Must be called after the pool has changed.
   *
   * @param residualMatters whether φ itself must be accurate, and not only the objective
   */
  void startFrom(Point point, boolean residualMatters);

  /**
   * The solution at a new lambda.
   *
   * @param accuracy the relative error allowed at a given residual norm
   */
  Point at(double lambda, DoubleUnaryOperator accuracy);

  /** Whether rounding kept the last solution from the accuracy asked for. */
  boolean hasStalled();

  /** Whether the last solution has been checked against every column of the pool. */
  default boolean isChecked() {
    return true;
  }

  /** Checks it, and returns whether no column outside its working set violates optimality. */
  default boolean check(double accuracy) {
    return true;
  }

  /** d log φ / d log λ at the last solution; NaN if it is not known. */
  default double elasticity() {
    return Double.NaN;
  }
}

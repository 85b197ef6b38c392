package sparksmop.internal.solver.lasso;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.solver.problem.Budget;

/**
 * Minimise ½‖Wx − b‖² + lambda·‖x‖₁ over the pool W.
 *
 * @param labels b, weighted and projected
 * @param accuracy by what share a correlation may miss its optimality condition
 */
record LassoProblem(
    ThinMatrix pool, double[] labels, boolean nonNegative, double accuracy, Budget budget) {

  /** How strongly a column at 0 with this correlation is drawn in. It enters above lambda. */
  double score(double correlation) {
    return nonNegative ? correlation : Math.abs(correlation);
  }

  /** b − Wx, projected once more, as the rounding of b is not small beside a short residual. */
  double[] residual(double[] x) {
    double[] y = pool.subtractFrom(labels, x);
    pool.removed().removeFrom(y);
    return y;
  }
}

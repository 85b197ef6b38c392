package sparksmop.internal.solver.lasso;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.problem.Budget;

/**
 * Minimise loss(Wx) + lambda·p(x) over the pool W, with p = l1Ratio·‖x‖₁ + (1 − l1Ratio)·‖x‖²/2.
 *
 * @param labels the dual vector at x = 0, which for least squares is b
 * @param accuracy by what share a correlation may miss its optimality condition
 */
record LassoProblem(
    ThinMatrix pool,
    double[] labels,
    double l1Ratio,
    boolean nonNegative,
    double accuracy,
    Budget budget) {
  double ridge() {
    return 1 - l1Ratio;
  }

  double penalty(double[] x) {
    return l1Ratio * Vectors.sumOfMagnitudes(x) + ridge() * Vectors.dot(x, x) / 2;
  }

  /** The gradient of p at coefficients with these signs. */
  double[] slopes(double[] signs, double[] x) {
    return l1Ratio == 1 ? signs : Vectors.plus(Vectors.scaled(l1Ratio, signs), ridge(), x);
  }

  /** How strongly a column at 0 with this correlation is drawn in. It enters above lambda. */
  double score(double correlation) {
    return (nonNegative ? correlation : Math.abs(correlation)) / l1Ratio;
  }

  /** b − Wx, projected once more, as the rounding of b is not small beside a short residual. */
  double[] residual(double[] x) {
    double[] y = pool.subtractFrom(labels, x);
    pool.removed().removeFrom(y);
    return y;
  }
}

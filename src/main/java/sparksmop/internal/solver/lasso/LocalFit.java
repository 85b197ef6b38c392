package sparksmop.internal.solver.lasso;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;

/** The loss near the present coefficients, as Newton's method sees and moves it. */
interface LocalFit {
  /** The loss's negative gradient y, with the free coefficients at their best. */
  double[] dual();

  /** The root of twice the loss. */
  double residualNorm();

  Curvature curvature();

  /**
   * Moves the fit as far as the objective falls, and returns the share of the step that it took.
   *
   * @param step the change of the fit, scaled by the {@link #curvature}
   * @param penaltyChange of lambda·p(x), for a share of the step
   */
  double advance(double[] step, DoubleUnaryOperator penaltyChange);

  /** Least squares, whose quadratic model is exact. It writes to the residual y. */
  record Squared(double[] dual, Subspace removed) implements LocalFit {
    @Override
    public double residualNorm() {
      return Vectors.norm(dual);
    }

    @Override
    public Curvature curvature() {
      return Curvature.FLAT;
    }

    @Override
    public double advance(double[] step, DoubleUnaryOperator penaltyChange) {
      Vectors.add(-1, step, dual);
      removed.removeFrom(dual);
      return 1;
    }
  }
}

package sparksmop.internal.solver.continuation;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.solver.newton.Curvature;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.ScaledProblem;

/** The loss near the present coefficients, as Newton's method sees and moves it. */
interface LocalFit {
  /** Relative changes of the objective below this are rounding. */
  double ROUNDING = 1e-13;

  /** A step that must be cut to this share is no direction of descent. */
  double SHORTEST = 1e-6;

  /** At some coefficients of the pool, whose best free ones are near a shift. */
  static LocalFit at(double[] x, double[] freeShift, Pool pool) {
    ScaledProblem problem = pool.problem();
    if (problem.loss() instanceof CurvedLoss curved) {
      return new CurvedFit(problem.space(), curved, curved.best(pool.matrix().times(x), freeShift));
    }
    double[] residual = pool.matrix().subtractFrom(problem.emptyDual(), x);
    problem.confine(residual);
    return new Squared(residual, problem.space());
  }

  /** The loss's negative gradient y, with the free coefficients at their best. */
  double[] dual();

  /** The root of twice the loss. */
  double residualNorm();

  Curvature curvature();

  /** See {@link LossFunction.Residual#freeShift}. */
  default double[] freeShift() {
    return new double[0];
  }

  /**
   * A fit that can advance without overwriting this one's dual vector; itself, if it never does.
   */
  default LocalFit copy() {
    return this;
  }

  /**
   * Moves the fit as far as the objective falls, and returns the share of the step that it took.
   *
   * @param step the change of the fit
   * @param penaltyChange of lambda·p(x), for a share of the step, less its rounding
   */
  double advance(double[] step, DoubleUnaryOperator penaltyChange);

  /** Halves a step until the objective rises by no more than its rounding; 0 if it always does. */
  default double share(DoubleUnaryOperator objectiveChange, double objective) {
    for (double share = 1; share > SHORTEST; share /= 2) {
      if (objectiveChange.applyAsDouble(share) <= ROUNDING * objective) {
        return share;
      }
    }
    return 0;
  }

  /** Least squares, whose quadratic model is exact. It writes to the residual y. */
  record Squared(double[] dual, WeightedSpace space) implements LocalFit {
    @Override
    public LocalFit copy() {
      return new Squared(dual.clone(), space);
    }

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
      double gain = Vectors.dot(dual, step);
      double curvature = Vectors.dot(step, step);
      double share =
          share(
              part -> part * (part * curvature / 2 - gain) + penaltyChange.applyAsDouble(part), 0);
      Vectors.add(-share, step, dual);
      space.confine(dual);
      return share;
    }
  }
}

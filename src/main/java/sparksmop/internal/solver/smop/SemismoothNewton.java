package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.solver.newton.Curvature;
import sparksmop.internal.solver.newton.FaceHessian;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;

/**
 * The semismooth Newton method for one outer step of {@link Ssnal}. It minimises ψ by solving
 *
 * <pre>
 * ∇ψ(y) = y − b + W·u(y) = 0,   where u(y) = prox(x + S·Wᵀy),
 * </pre>
 *
 * <p>with steps (I + WJSWᵀ)d = −∇ψ(y), where J is a generalised Jacobian of the prox, and a line
 * search along d.
 */
final class SemismoothNewton {
  /** Below 1, a solve stopped at this share of the move still lowers the objective. */
  private static final double SHARE_OF_MOVE = 0.7;

  /** A solve this long shows that σ is too large. */
  private static final int MOST_STEPS = 60;

  /** A line search ends where the slope is this share of the first. */
  private static final double FLAT = 0.1;

  private static final int MOST_LINE_STEPS = 40;

  private final Subproblem problem;
  private final Iterate iterate;
  private final NewtonSystem system;
  private final Budget budget;
  private final double[] stepSizes;
  private final double[] stiffness;
  private final boolean stiff;
  private double[] v;
  private double[] u;
  private double[] gradient = {};
  private double gradientNorm;
  private int steps;

  /** Replaces the iterate's y and z as it goes, and leaves its x. */
  SemismoothNewton(
      Subproblem problem, Iterate iterate, double sigma, NewtonSystem system, Budget budget) {
    this.problem = problem;
    this.iterate = iterate;
    this.system = system;
    this.budget = budget;
    stiff = sigma > SigmaSchedule.LARGEST;
    stepSizes = Vectors.scaled(sigma, problem.gauge().steps(problem.matrix().squaredNorms()));
    stiffness = new double[stepSizes.length];
    for (int j = 0; j < stiffness.length; j++) {
      stiffness[j] = 1 / stepSizes[j];
    }
    v = Vectors.plus(iterate.x, 1, Vectors.times(stepSizes, iterate.z));
    u = prox(v);
  }

  /** Returns whether it got far enough for u to become the next x. */
  boolean run(DoubleUnaryOperator accuracy) {
    for (; ; steps++) {

      gradient = Vectors.plus(iterate.y, -1, problem.residual(u));
      gradientNorm = Vectors.norm(gradient);
      double[] move = Vectors.plus(u, -1, iterate.x);
      double enough = SHARE_OF_MOVE * Math.sqrt(Vectors.dot(move, Vectors.times(stiffness, move)));
      double yNorm = Vectors.norm(iterate.y);
      double negligible = Math.max(1e-3 * accuracy.applyAsDouble(yNorm) * yNorm, rounding());
      // Without one step, y would lag behind x by errors that these bounds do not see.
      if (steps > 0 && gradientNorm <= Math.max(enough, negligible)) {
        return true;
      }
      if (steps == MOST_STEPS || budget.expired()) {
        return false;
      }
      if (!step(newtonDirection(Math.max(enough / 2, gradientNorm / 100)))) {
        return gradientNorm <= rounding();
      }
    }
  }

  int steps() {
    return steps;
  }

  double[] u() {
    return u;
  }

  /** The optimality error that the proximal term leaves on these columns. */
  double error() {
    return problem.optimalityError(new Iterate(u, iterate.y, iterate.z));
  }

  /** By what share y differs from the residual of u, beyond rounding. */
  double gradientError() {
    return gradientNorm <= rounding() ? 0 : gradientNorm / Vectors.norm(iterate.y);
  }

  /** u after a last step that moves it by the Jacobian, where the prox would cancel its digits. */
  double[] withoutRounding() {
    if (gradientNorm > rounding() || gradientNorm == 0) {
      return u;
    }
    Face face = problem.gauge().face(u);
    PenaltyHessian hessian = face.hessian(stiffness, problem.lambda());
    double[] correlations = face.gather(problem.matrix().transposeTimes(gradient));
    double[] change =
        face.spread(
            system.solveInColumns(problem.matrix(), face, hessian, correlations, 1e-3), u.length);
    double[] x = Vectors.plus(u, -1, change);
    for (int j = 0; j < x.length; j++) {
      x[j] = Math.signum(x[j]) == Math.signum(u[j]) ? x[j] : 0;
    }
    return x;
  }

  /** How long a gradient the cancellation in the prox and in the residual can cause. */
  private double rounding() {
    double[] squaredNorms = problem.matrix().squaredNorms();
    double squares = Vectors.dot(problem.labels(), problem.labels());
    for (int j = 0; j < u.length; j++) {
      squares += u[j] == 0 ? 0 : squaredNorms[j] * v[j] * v[j];
    }
    return 8 * Vectors.EPSILON * Math.sqrt(squares);
  }

  private double[] newtonDirection(double error) {
    budget.countNewtonStep();
    Face face = problem.gauge().face(u);
    FaceHessian hessian =
        system.hessian(
            problem.matrix(), face, Curvature.FLAT, face.hessian(stiffness, problem.lambda()));
    return Vectors.scaled(-1, DualSystem.solve(system, hessian, gradient, error, stiff));
  }

  /** Moves to near the minimum along the direction, found by slopes: values would cancel. */
  private boolean step(double[] direction) {
    double firstSlope = Vectors.dot(direction, gradient);
    if (!(firstSlope < 0)) {
      return false;
    }
    double[] zChange = problem.matrix().transposeTimes(direction);
    double[] vChange = Vectors.times(stepSizes, zChange);
    double curvature = Vectors.dot(direction, direction);
    LineSearch line = new LineSearch(firstSlope);
    for (int trial = 0; ; trial++) {
      double length = line.length();
      double[] nextV = Vectors.plus(v, length, vChange);
      double[] nextU = prox(nextV);
      double slope =
          firstSlope + length * curvature + Vectors.dot(zChange, Vectors.plus(nextU, -1, u));
      if (Math.abs(slope) <= -FLAT * firstSlope
          || (length == 1 && slope < 0)
          || trial == MOST_LINE_STEPS) {
        v = nextV;
        u = nextU;
        iterate.y = Vectors.plus(iterate.y, length, direction);
        iterate.z = Vectors.plus(iterate.z, length, zChange);
        return true;
      }
      line.observe(slope);
    }
  }

  private double[] prox(double[] point) {
    double[] result = new double[point.length];
    problem.gauge().prox(point, stepSizes, problem.lambda(), result);
    return result;
  }
}

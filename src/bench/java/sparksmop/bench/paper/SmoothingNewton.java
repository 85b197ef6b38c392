package sparksmop.bench.paper;

import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.solver.newton.Curvature;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.smop.DualSystem;
import sparksmop.internal.solver.smop.Iterate;
import sparksmop.internal.solver.smop.Subproblem;

/**
 * The squared smoothing Newton method for an l1 subproblem. With w = x in units that make it
 * comparable to z/λ, the optimality condition is w = soft(w + z/λ). The kinks of the soft threshold
 * are rounded over a width ε, and Newton's method drives ε and the equation's error to 0 together,
 * with a line search on the sum of their squares. Huber's rounding keeps the Jacobian sparse.
 */
public final class SmoothingNewton {
  /** w = 1 where a column's term is this share of ‖b‖ long. */
  private static final double UNIT = 0.1;

  private static final double FIRST_WIDTH = 2;

  /** The share of the error at which ε is aimed. */
  private static final double NARROWING = 0.2;

  /**
   * ε times this is added to the Jacobian's diagonal, which dependent columns would make singular.
   */
  private static final double RIDGE = 1;

  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double SHORTEST_STEP = 1e-10;
  private static final double LINEAR_ACCURACY = 1e-6;
  private static final int WIDE = 3;
  private static final int MOST_STEPS = 1000;

  private final Subproblem problem;
  private final ThinMatrix matrix;
  private final NewtonSystem system = new NewtonSystem(Columns.FACTOR_BYTES);
  private final double[] units;

  public SmoothingNewton(Subproblem problem) {
    this.problem = problem;
    matrix = problem.matrix();
    double length = UNIT * Vectors.norm(problem.labels());
    units =
        Arrays.stream(matrix.squaredNorms())
            .map(square -> square > 0 ? length / Math.sqrt(square) : 1)
            .toArray();
  }

  /** Improves the iterate, and returns whether it became as accurate as asked. */
  public boolean solve(Iterate iterate, double tolerance, Budget budget) {
    Point point = new Point(FIRST_WIDTH, iterate.x, correlations(iterate.x));
    double firstError = Math.sqrt(point.merit);
    for (int step = 0; step < MOST_STEPS && !budget.expired(); step++) {
      if (point.width <= tolerance && adopt(point, iterate) <= tolerance) {
        return true;
      }
      double share = Math.sqrt(point.merit) / firstError;
      double widthChange =
          Math.min(0, NARROWING * FIRST_WIDTH * Math.pow(share, 1.2) - point.width);
      double[] xChange = direction(point, widthChange);
      double[] zChange = matrix.transposeTimes(matrix.times(xChange));
      Point next;
      double length = 2;
      do {
        length /= 2;
        if (length < SHORTEST_STEP) {
          return adopt(point, iterate) <= tolerance;
        }
        next =
            new Point(
                point.width + length * widthChange,
                Vectors.plus(point.x, length, xChange),
                Vectors.plus(point.z, -length, zChange));
      } while (!(next.merit <= (1 - SUFFICIENT_DECREASE * length) * point.merit));
      point = next;
    }
    return false;
  }

  /** Takes the point with exact zeros, and returns its optimality error. */
  private double adopt(Point point, Iterate iterate) {
    iterate.x = new double[units.length];
    Arrays.setAll(iterate.x, j -> point.slopes[j] > 0 ? point.x[j] : 0);
    iterate.y = problem.residual(iterate.x);
    iterate.z = matrix.transposeTimes(iterate.y);
    return problem.optimalityError(iterate);
  }

  private double[] correlations(double[] x) {
    return matrix.transposeTimes(problem.residual(x));
  }

  /** Columns in the threshold's flat part are solved for directly, the others together. */
  private double[] direction(Point point, double widthChange) {
    double diagonal = 1 + RIDGE * point.width;
    double[] rhs = Vectors.plus(Vectors.scaled(-1, point.errors), -widthChange, point.widthSlopes);
    double[] change = new double[units.length];
    Arrays.setAll(change, j -> point.slopes[j] > 0 ? 0 : units[j] * rhs[j] / diagonal);
    int[] active = Vectors.support(point.slopes);
    if (active.length == 0) {
      return change;
    }
    ThinMatrix chosen = matrix.select(active);
    double[] pull = chosen.transposeTimes(matrix.times(change));
    double[] hessian = new double[active.length];
    for (int k = 0; k < active.length; k++) {
      int j = active[k];
      double scale = problem.lambda() / point.slopes[j];
      hessian[k] = scale * (1 - point.slopes[j] + RIDGE * point.width) / units[j];
      pull[k] = scale * rhs[j] - pull[k];
    }
    double[] solved = solve(chosen, new PenaltyHessian(hessian, List.of()), pull);
    for (int k = 0; k < active.length; k++) {
      change[active[k]] = solved[k];
    }
    return change;
  }

  /** By Woodbury's identity where the columns far outnumber the rows. */
  private double[] solve(ThinMatrix chosen, PenaltyHessian hessian, double[] rhs) {
    Face all = new L1(false).face(Vectors.filled(chosen.size(), 1));
    if (chosen.size() <= WIDE * chosen.rows()) {
      return system.solveInColumns(chosen, all, hessian, rhs, LINEAR_ACCURACY);
    }
    double[] inRows =
        DualSystem.solve(
            system,
            system.hessian(chosen, all, Curvature.FLAT, hessian),
            chosen.times(hessian.solve(rhs)),
            0,
            false);
    return hessian.solve(Vectors.plus(rhs, -1, chosen.transposeTimes(inRows)));
  }

  /** The smoothed equation's errors at (ε, x), with their derivatives. */
  private final class Point {
    final double width;
    final double[] x;
    final double[] z;
    final double[] errors = new double[units.length];
    final double[] slopes = new double[units.length];
    final double[] widthSlopes = new double[units.length];
    final double merit;

    Point(double width, double[] x, double[] z) {
      this.width = width;
      this.x = x;
      this.z = z;
      for (int j = 0; j < x.length; j++) {
        double w = x[j] / units[j];
        double argument = w + z[j] / problem.lambda();
        double sign = Math.signum(argument);
        double beyond = Math.max(0, Math.abs(argument) - 1);
        double slope = Math.min(1, beyond / width);
        slopes[j] = slope;
        errors[j] = (1 + RIDGE * width) * w - sign * slope * (beyond - slope * width / 2);
        widthSlopes[j] = RIDGE * w + sign * slope * slope / 2;
      }
      merit = width * width + Vectors.dot(errors, errors);
    }
  }
}

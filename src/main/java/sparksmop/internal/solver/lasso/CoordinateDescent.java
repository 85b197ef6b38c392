package sparksmop.internal.solver.lasso;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * Solves the lasso by over-relaxed coordinate descent. It suits thousands of short sparse columns,
 * where hundreds of sweeps cost less than updating a dense Cholesky factor.
 *
 * <p>Along a path it starts from the line through the last two solutions. A lambda that must meet a
 * rho is corrected between sweeps, by the slope of log φ against log lambda between those two.
 */
final class CoordinateDescent {
  /** The error at which the first working set, a mere guess, is chosen anew. */
  private static final double ROUGH = 1e-2;

  /** Columns within these shares of lambda are swept: at first, and once the error is small. */
  private static final double FIRST_MARGIN = 0.05;

  private static final double LATER_MARGIN = 0.02;

  /**
   * A sweep then shrinks the error by 0.7 at best, so more would slow all but the slowest modes.
   */
  private static final double MOST_RELAXATION = 1.7;

  /** Sweeps after which the residual's length has followed a change of lambda. */
  private static final int SETTLING_SWEEPS = 8;

  /** Lambda moves by at most this factor before the working set is chosen anew. */
  private static final double LONGEST_STEP = 0.85;

  private static final int MOST_SWEEPS = 20_000;

  private final LassoProblem problem;
  private final Aim aim;
  private double lambda;
  private double elasticity;
  private int sweeps;

  private CoordinateDescent(LassoProblem problem, Aim aim, double lambda, double elasticity) {
    this.problem = problem;
    this.aim = aim;
    this.lambda = lambda;
    this.elasticity = elasticity;
  }

  /**
   * Null if it did not converge.
   *
   * @param before a solution at a clearly larger lambda than the start
   * @param onPath whether that solution and the start are neighbours on a path
   */
  static @Nullable LassoPoint solve(
      LassoProblem problem, Aim aim, LassoPoint start, LassoPoint before, boolean onPath) {
    double norm = Vectors.norm(start.y());
    double slope =
        Math.log(Vectors.norm(before.y()) / norm) / Math.log(before.lambda() / start.lambda());
    CoordinateDescent descent =
        new CoordinateDescent(problem, aim, start.lambda(), slope > 0 && slope < 1 ? slope : 1);
    descent.moveLambda(norm, start.lambda());
    double reach =
        onPath ? (descent.lambda - start.lambda()) / (start.lambda() - before.lambda()) : 0;
    double[] x = start.x().clone();
    for (int j = 0; j < x.length; j++) {
      double predicted = x[j] + reach * (x[j] - before.x()[j]);
      x[j] = predicted * x[j] > 0 ? predicted : 0;
    }
    return descent.run(x, Vectors.plus(start.z(), reach, Vectors.plus(start.z(), -1, before.z())));
  }

  private @Nullable LassoPoint run(double[] x, double[] predictedCorrelations) {
    ThinMatrix pool = problem.pool();
    double[] y = pool.subtractFrom(problem.labels(), x);
    double[] z = predictedCorrelations;
    boolean rough = true;
    while (sweeps < MOST_SWEEPS && !problem.budget().expired()) {
      double from = lambda;
      double level = lambda * (1 - (rough ? FIRST_MARGIN : LATER_MARGIN));
      double[] watched = new double[x.length];
      for (int j = 0; j < x.length; j++) {
        watched[j] = x[j] != 0 || problem.score(z[j]) > level ? 1 : 0;
      }
      sweep(
          new PackedColumns(pool, Vectors.support(watched)),
          x,
          y,
          rough ? Math.max(ROUGH, problem.accuracy()) : problem.accuracy());
      y = pool.subtractFrom(problem.labels(), x);
      z = pool.transposeTimes(y);
      if (isOptimal(x, z)
          && aim.isMet(lambda, Vectors.norm(y), Vectors.dot(x, z) / lambda, problem.accuracy())) {
        return new LassoPoint(lambda, x, y, z);
      }
      moveLambda(Vectors.norm(y), lambda);
      rough = lambda < from * (1 - FIRST_MARGIN);
    }
    return null;
  }

  /** Sweeps until the error is this small, or lambda has moved too far for these columns. */
  private void sweep(PackedColumns columns, double[] x, double[] y, double accuracy) {
    double[] values = Vectors.gather(x, columns.positions());
    // The fewer rows are left over, the worse the conditioning, and the more relaxation helps.
    double relaxation = Math.min(MOST_RELAXATION, 1.1 + (double) values.length / y.length);
    double from = lambda;
    double lastMismatch = 0;
    for (int done = 1; sweeps++ < MOST_SWEEPS; done++) {
      double error = columns.sweep(lambda, problem.nonNegative(), relaxation, values, y);
      problem.pool().removed().removeFrom(y);
      if (error <= accuracy * lambda) {
        break;
      }
      if (done % SETTLING_SWEEPS == 0) {
        double norm = Vectors.norm(y);
        double mismatch = norm - aim.rho();
        // An overshoot shows that the slope is steeper than was thought.
        elasticity *=
            mismatch * lastMismatch < -lastMismatch * lastMismatch / 2 && elasticity < 1 ? 1.5 : 1;
        lastMismatch = mismatch;
        if (!aim.isLambda()) {
          moveLambda(norm, from);
        }
        if (lambda < from * (1 - FIRST_MARGIN) || problem.budget().expired()) {
          break;
        }
      }
    }
    Vectors.scatter(values, columns.positions(), x);
  }

  private void moveLambda(double residualNorm, double from) {
    double wanted = lambda * Math.pow(aim.rho() / residualNorm, 1 / elasticity);
    lambda =
        Math.max(
            Math.max(aim.lowestLambda(), from * LONGEST_STEP),
            Math.min(from / LONGEST_STEP, wanted));
  }

  /** A sweep's errors are from before later columns moved, so the true ones get twice the room. */
  private boolean isOptimal(double[] x, double[] z) {
    double excess = 0;
    double penalty = 0;
    for (int j = 0; j < x.length; j++) {
      excess = Math.max(excess, problem.score(z[j]) - lambda);
      penalty += Math.abs(x[j]);
    }
    double shortfall = penalty > 0 ? lambda - Vectors.dot(x, z) / penalty : 0;
    return excess + Math.abs(shortfall) <= 2 * problem.accuracy() * lambda;
  }
}

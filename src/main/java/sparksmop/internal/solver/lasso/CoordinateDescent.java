package sparksmop.internal.solver.lasso;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PackedColumns;
import sparksmop.internal.solver.continuation.Aim;

/**
 * Solves the lasso by {@link ConjugateSweeps} on a working set. It suits thousands of short sparse
 * columns, where a hundred sweeps cost less than updating a dense Cholesky factor.
 *
 * <p>Along a path it starts from the line through the last two solutions. A lambda that must meet a
 * rho is corrected as the sweeps converge, by the slope of log φ against log lambda.
 */
final class CoordinateDescent {
  /** The error at which the first working set, a mere guess, is chosen anew. */
  private static final double ROUGH = 1e-2;

  /** Columns within these shares of lambda are swept: at first, and once the error is small. */
  private static final double FIRST_MARGIN = 0.05;

  private static final double LATER_MARGIN = 0.025;

  /** Lambda is corrected whenever the error has shrunk by this factor. */
  private static final double PROGRESS = 30;

  /** Lambda moves by at most this factor before the working set is chosen anew. */
  private static final double LONGEST_STEP = 0.7;

  private final LassoProblem problem;
  private final PackedColumns pool;
  private final Aim aim;
  private double lambda;
  private double elasticity;

  /** The share by which lambda last moved. */
  private double lastStep;

  private int iterationsLeft;

  /** log(φ / rho) at the last correction of lambda, and the lambda before it. */
  private double lastMismatch = Double.NaN;

  private double lastLambda = Double.NaN;

  CoordinateDescent(LassoProblem problem, PackedColumns pool, Aim aim, int mostIterations) {
    iterationsLeft = mostIterations;
    this.problem = problem;
    this.pool = pool;
    this.aim = aim;
  }

  /**
   * Null if it did not converge.
   *
   * @param before a solution at a clearly larger lambda than the start
   * @param onPath whether that solution and the start are neighbours on a path
   */
  @Nullable PoolSolution solve(PoolSolution start, PoolSolution before, boolean onPath) {
    double norm = Vectors.norm(start.y());
    double slope =
        Math.log(Vectors.norm(before.y()) / norm) / Math.log(before.lambda() / start.lambda());
    lambda = start.lambda();
    elasticity = slope > 0 && slope < 1 ? slope : 1;
    moveLambda(norm, lambda, 0);
    double reach = onPath ? (lambda - start.lambda()) / (start.lambda() - before.lambda()) : 0;
    double[] x = start.x().clone();
    for (int j = 0; j < x.length; j++) {
      double predicted = x[j] + reach * (x[j] - before.x()[j]);
      x[j] = predicted * x[j] > 0 ? predicted : 0;
    }
    return run(x, Vectors.plus(start.z(), reach, Vectors.plus(start.z(), -1, before.z())));
  }

  private @Nullable PoolSolution run(double[] x, double[] predictedCorrelations) {
    PoolSolution point = new PoolSolution(lambda, x, problem.residual(x), predictedCorrelations);
    boolean rough = true;
    while (iterationsLeft > 0 && !problem.budget().expired()) {

      double from = lambda;
      double level = lambda * (1 - (rough ? FIRST_MARGIN : LATER_MARGIN));
      double[] z = point.z();
      sweep(pool.select(j -> x[j] != 0 || problem.score(z[j]) > level), x, point.y(), rough);
      double[] y = problem.residual(x);
      point = new PoolSolution(lambda, x, y, pool.byPosition(pool.correlations(y)));
      if (isSolved(x, y, point.z())) {
        return point;
      }
      if (rough) {
        moveLambda(Vectors.norm(y), lambda, ROUGH);
      }
      rough = Math.abs(lambda / from - 1) > LATER_MARGIN;
    }
    return null;
  }

  /** Sweeps until it is done with these columns, or lambda has moved too far for them. */
  private void sweep(PackedColumns columns, double[] x, double[] y, boolean rough) {
    double[] values = Vectors.gather(x, columns.positions());

    ConjugateSweeps descent = new ConjugateSweeps(columns, problem, values, y);
    // On the way to a distant aim, the next step of lambda will disturb far more than this.
    double accuracy = Math.max(rough ? Math.max(ROUGH, lastStep / 4) : 0, problem.accuracy());
    double from = lambda;
    double correctedAt = ROUGH;
    while (iterationsLeft-- > 0
        && !problem.budget().expired()
        && Math.abs(lambda / from - 1) <= LATER_MARGIN) {

      double error = descent.iterate(lambda);
      // A sweep meets each error before the later columns move, so the true ones may be larger.
      if (error <= accuracy && (rough || isSolved(values, y, columns.correlations(y)))) {
        break;
      }
      // Each change of lambda disturbs the conjugate directions, so it waits for real progress.
      if (!rough
          && (error < correctedAt / PROGRESS || (error <= accuracy && iterationsLeft % 4 == 0))) {
        moveLambda(Vectors.norm(y), from, correctedAt);
        correctedAt = Math.max(error, lastStep);
      }
    }
    Vectors.scatter(values, columns.positions(), x);
  }

  /** Corrects lambda. The last mismatch was measured with errors of about the given size. */
  private void moveLambda(double residualNorm, double from, double lastError) {
    double mismatch = Math.log(residualNorm / aim.rho());
    double slope = (mismatch - lastMismatch) / Math.log(lambda / lastLambda);
    // A correction that did little, or overshot, shows that the slope was wrong.
    if (Math.abs(mismatch) > Math.abs(lastMismatch) / 4
        && Math.abs(lastMismatch) > lastError * elasticity / 2
        && slope > 0) {
      elasticity = Math.min(1, Math.max(elasticity / 2, Math.min(2 * elasticity, slope)));
    }
    lastMismatch = mismatch;
    lastLambda = lambda;
    double wanted = Math.min(from / LONGEST_STEP, lambda * Math.exp(-mismatch / elasticity));
    lambda = Math.max(Math.max(aim.lowestLambda(), from * LONGEST_STEP), wanted);
    lastStep = Math.abs(lambda / lastLambda - 1);
  }

  /** The two errors add up to the duality gap, so together they get twice the room. */
  private boolean isSolved(double[] x, double[] y, double[] z) {
    double excess = 0;
    for (double correlation : z) {
      excess = Math.max(excess, problem.score(correlation) - lambda);
    }
    double penalty = Vectors.sumOfMagnitudes(x);
    double shortfall = penalty > 0 ? lambda - Vectors.dot(x, z) / penalty : 0;
    return excess + Math.abs(shortfall) <= 2 * problem.accuracy() * lambda
        && aim.isMet(lambda, Vectors.norm(y), penalty, problem.accuracy());
  }
}

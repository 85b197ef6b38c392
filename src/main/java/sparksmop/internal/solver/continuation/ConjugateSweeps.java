package sparksmop.internal.solver.continuation;

import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PackedColumns;

/**
 * Symmetric sweeps of coordinate descent, each followed by a move to the best point in the plane of
 * its step and the step before. While the signs hold, that is the conjugate gradient method with a
 * symmetric Gauss-Seidel preconditioner. The sweeps also change the signs, so no outer loop has to.
 */
final class ConjugateSweeps {
  /** A change of the objective by this share of ‖y‖² stands well clear of rounding. */
  private static final double MEASURABLE = 1e-14;

  private final PackedColumns columns;
  private final boolean nonNegative;

  private final double[] x;
  private final double[] y;

  /** The changes of x and y in this iteration so far, and in the whole of the last one. */
  private double[] step;

  private double[] residualStep;
  private double[] lastStep;
  private double[] lastResidualStep;
  private final double[] signs;

  /** Works on x, by the order of the packed columns, and on its residual y. */
  ConjugateSweeps(PackedColumns columns, boolean nonNegative, double[] x, double[] y) {
    this.columns = columns;
    this.nonNegative = nonNegative;

    this.x = x;
    this.y = y;
    step = new double[x.length];
    lastStep = new double[x.length];
    signs = new double[x.length];
    residualStep = new double[y.length];
    lastResidualStep = new double[y.length];
  }

  /** One iteration. Returns the largest optimality error that it met, as a share of lambda. */
  double iterate(double lambda) {
    System.arraycopy(x, 0, step, 0, x.length);
    System.arraycopy(y, 0, residualStep, 0, y.length);
    PackedColumns.Sweep sweep = columns.sweep(lambda, nonNegative, x, y);
    columns.project(y);
    measureSteps();
    moveInPlane(lambda, sweep.decrease());
    return sweep.error() / lambda;
  }

  /** Takes out of both steps the coefficients that are now 0, since those should stay there. */
  private void measureSteps() {
    for (int i = 0; i < y.length; i++) {
      residualStep[i] = y[i] - residualStep[i];
    }
    for (int j = 0; j < x.length; j++) {
      step[j] = x[j] - step[j];
      signs[j] = Math.signum(x[j]);
      if (x[j] == 0 && (step[j] != 0 || lastStep[j] != 0)) {
        columns.subtract(-step[j], j, residualStep);
        columns.subtract(-lastStep[j], j, lastResidualStep);
        step[j] = 0;
        lastStep[j] = 0;
      }
    }
    columns.project(residualStep);
    columns.project(lastResidualStep);
  }

  private void moveInPlane(double lambda, double decrease) {
    double curvature = Vectors.dot(residualStep, residualStep);
    double lastCurvature = Vectors.dot(lastResidualStep, lastResidualStep);
    double coupling = Vectors.dot(residualStep, lastResidualStep);
    // Measured slopes cancel to noise near the end. There they follow from the sweep's decrease,
    // and from the last move having left no slope along its own step.
    boolean measurable = decrease > MEASURABLE * Vectors.dot(y, y);
    double gain =
        measurable
            ? -Vectors.dot(y, residualStep) - lambda * Vectors.dot(signs, step)
            : decrease - curvature / 2;
    double lastGain =
        measurable
            ? -Vectors.dot(y, lastResidualStep) - lambda * Vectors.dot(signs, lastStep)
            : -coupling;
    double determinant = curvature * lastCurvature - coupling * coupling;
    boolean plane = determinant > 1e-10 * curvature * lastCurvature;
    double along =
        plane ? (gain * lastCurvature - lastGain * coupling) / determinant : gain / curvature;
    double alongLast = plane ? (lastGain * curvature - gain * coupling) / determinant : 0;
    double[] move = Vectors.scaled(along, step);
    double[] residualMove = Vectors.scaled(along, residualStep);
    Vectors.add(alongLast, lastStep, move);
    Vectors.add(alongLast, lastResidualStep, residualMove);
    for (int j = 0; j < x.length; j++) {
      if ((x[j] + move[j]) * signs[j] < 0) {
        columns.subtract(-x[j] - move[j], j, residualMove);
        move[j] = -x[j];
      }
    }
    columns.project(residualMove);
    double change =
        Vectors.dot(y, residualMove)
            + Vectors.dot(residualMove, residualMove) / 2
            + lambda * Vectors.dot(signs, move);
    if (measurable ? change < 0 : change < MEASURABLE * Vectors.dot(y, y)) {
      Vectors.add(1, move, x);
      Vectors.add(1, residualMove, y);
      Vectors.add(1, move, step);
      Vectors.add(1, residualMove, residualStep);
    }
    swapSteps();
  }

  private void swapSteps() {
    double[] spare = lastStep;
    lastStep = step;
    step = spare;
    spare = lastResidualStep;
    lastResidualStep = residualStep;
    residualStep = spare;
  }
}

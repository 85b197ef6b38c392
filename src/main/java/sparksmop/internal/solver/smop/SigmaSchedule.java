package sparksmop.internal.solver.smop;

import sparksmop.internal.linalg.Vectors;

/**
 * Tunes SSNAL's σ. An outer step moves x by about σ times the error, and its Newton steps grow in
 * number with that stride. So the stride is tuned and carried from solve to solve, and σ follows.
 */
final class SigmaSchedule {
  /** Beyond this the Newton system in the columns cancels more digits than the step gains. */
  static final double LARGEST = 1e11;

  /** Smaller cosines would allow a σ at which the system in the rows keeps no digit either. */
  private static final double LEAST_COSINE = 1e-3;

  private static final double FIRST = 100;
  private static final double LEAST = 1e-2;
  private static final double MOST_GROWTH = 10;

  /** A change of σ costs a new factorisation, so one by less than this factor is not made. */
  private static final double LEAST_CHANGE = 2;

  /** Once outer steps shrink the error by this factor, a larger σ only costs Newton steps. */
  private static final double FAST_ENOUGH = 50;

  /** The stride is tuned to this many Newton steps in an outer step. */
  private static final double AIMED_STEPS = 6;

  private double sigma = FIRST;
  private double stride = FIRST;
  private double growth = 1;
  private double wanted;
  private double largest;

  /**
   * The σ for a step from an iterate with this error. Trading dependent columns against each other
   * needs the largest; a polyhedral penalty leaves that to the active-set method.
   */
  double next(Subproblem problem, Iterate iterate, double error) {
    largest = problem.gauge().isPolyhedral() ? LARGEST : LARGEST * headroom(problem, iterate);
    wanted = Math.max(LEAST, Math.min(Math.min(largest, growth * sigma), stride / error));
    if (wanted == largest || Math.max(wanted / sigma, sigma / wanted) > LEAST_CHANGE) {
      sigma = wanted;
    }
    return sigma;
  }

  /**
   * A step moves the fit by σ‖y‖ times a column's cosine with y. So the shorter the residual, and
   * the more nearly orthogonal to the chosen columns, the larger σ must be, and may be.
   */
  private static double headroom(Subproblem problem, Iterate iterate) {
    double length = Vectors.norm(iterate.y);
    double cosine = LEAST_COSINE;
    for (int j : Vectors.support(iterate.x)) {
      double most = length * Math.sqrt(problem.matrix().squaredNorms()[j]);
      cosine = most > 0 ? Math.max(cosine, Math.abs(iterate.z[j]) / most) : cosine;
    }
    return Math.max(1, Vectors.norm(problem.labels()) / length) / Math.min(1, cosine);
  }

  /** Learns from a step that began with one error and left another on its working set. */
  void stepFinished(int newtonSteps, double before, double after) {
    stride = wanted * before * Math.max(0.3, Math.min(4, AIMED_STEPS / (newtonSteps + 0.5)));
    growth =
        Math.max(
            newtonSteps <= 2 ? 1 : 1 / MOST_GROWTH,
            Math.min(MOST_GROWTH, FAST_ENOUGH * after / before));
  }

  void stepFailed(double error) {
    stride = sigma * error / MOST_GROWTH;
  }

  boolean isAtLargest() {
    return sigma == largest;
  }

  void restart() {
    sigma = FIRST;
    stride = FIRST;
  }
}

package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver;

/** Tunes the secant search: where it starts, how far it steps and how closely each step solves. */
final class StepRules {
  /** The largest factor between two values of lambda, so that each solve starts near its end. */
  static final double LONGEST_STEP = Math.log(5);

  /** Beyond this error a solve's residual says little about the columns that are missing. */
  private static final double LOOSEST = 0.2;

  /** Once this share of the pool is chosen, a further descent would only overfit it. */
  private static final double CROWDED = 0.4;

  /** Lambda falls by at most this factor, plus the next number over how many columns are chosen. */
  private static final double GENTLE_FALL = 1.4;

  private static final double FEW_COLUMNS = 400;

  /** The mismatch's slope when last seen, for the first step of the next search. */
  private double lastSlope = Double.NaN;

  /** The first log(lambda) to try. */
  double first(Goal goal, Point start, PoolSolver.Effort effort) {
    if (effort.rise() > 1) {
      return Math.log(start.lambda() * effort.rise());
    }
    double mismatch = goal.mismatch(start);
    double longest = Math.min(LONGEST_STEP, SafeguardedSecant.cautiousStep(mismatch));
    return Math.log(start.lambda()) - Math.max(-longest, Math.min(longest, mismatch / slope(goal)));
  }

  double slope(Goal goal) {
    return Double.isNaN(lastSlope) ? goal.slope(0.5) : lastSlope;
  }

  void observeSlope(double slope) {
    lastSlope = slope > 0 && slope <= 1 ? slope : lastSlope;
  }

  /** The lowest log(lambda) after a point: the more columns it has, the more an overshoot costs. */
  static double lowestAfter(Point point) {
    return Math.log(point.lambda() / (GENTLE_FALL + FEW_COLUMNS / (point.chosen().size() + 1)));
  }

  static boolean isCrowded(Pool pool, Point point, Point start) {
    return !pool.isComplete()
        && point.chosen().size() > CROWDED * pool.size()
        && 2 * point.lambda() < start.lambda();
  }

  /** The error allowed in a solve: a share of the mismatch, whose sign it must get right. */
  static DoubleUnaryOperator accuracy(
      Goal goal, double lambda, Point near, double share, double finest) {
    return residualNorm -> {
      // Near an exact fit, errors are cheap to remove now and very costly at a smaller lambda.
      double loosest =
          Math.min(LOOSEST, 10 * residualNorm * residualNorm / (lambda * near.penalty()));
      return Math.max(
          finest, Math.min(loosest, share * Math.abs(goal.mismatch(lambda, residualNorm, near))));
    };
  }
}

package sparksmop.internal.solver.smop;

import sparksmop.RootFinder;

/**
 * The paper's Algorithm 5.2, which finds the zero of a rising function f. It takes the secant step
 *
 * <pre>
 * t' = t − f(t) · (t − previous) / (f(t) − f(previous))
 * </pre>
 *
 * <p>while that stays within the bracket and |f| shrinks by μ every three steps, and bisects
 * otherwise. The paper's two rivals, Newton's method and plain bisection, share the safeguard.
 */
final class SafeguardedSecant {
  /** The paper's μ: over three steps, the value must shrink to this share. */
  private static final double PROGRESS = 0.5;

  /** A step may be this many times the last: an overshoot costs far more than a further step. */
  private static final double MOST_GROWTH = 3;

  /** Without a last step to go by, the slope is not trusted to be below this. */
  private static final double LEAST_SLOPE = 0.25;

  /** A step this short is cheap whatever comes of it. */
  private static final double SHORT_STEP = 0.05;

  private final RootFinder method;
  private final double longestStep;
  private final double[] recentSizes = new double[3];
  private int ownSteps;
  private double low = Double.NEGATIVE_INFINITY;
  private double high;
  private double previous = Double.NaN;
  private double previousValue = Double.NaN;

  /** The function is positive at high. No point where it is negative need be known. */
  SafeguardedSecant(RootFinder method, double high, double longestStep) {
    this.method = method;
    this.high = high;
    this.longestStep = longestStep;
  }

  /**
   * Takes the value at a point, and returns the next point. The secant needs one slope, to start.
   */
  double next(double point, double value, double slope) {
    if (value > 0) {
      high = Math.min(high, point);
    } else {
      low = Math.max(low, point);
    }
    boolean stalled = ownSteps >= 3 && Math.abs(value) > PROGRESS * recentSizes[ownSteps % 3];
    double used =
        method == RootFinder.NEWTON || Double.isNaN(previous)
            ? slope
            : (value - previousValue) / (point - previous);
    recentSizes[ownSteps % 3] = Math.abs(value);
    double reach =
        Math.min(
            longestStep,
            Math.max(
                cautiousStep(value),
                Double.isNaN(previous) ? 0 : MOST_GROWTH * Math.abs(point - previous)));
    previous = point;
    previousValue = value;
    double next = point - Math.max(-reach, Math.min(reach, value / used));
    if (method != RootFinder.BISECTION && !stalled && next > low && next < high) {
      ownSteps++;
      return next;
    }
    ownSteps = 0;
    return Math.max(high - longestStep, (low + high) / 2);
  }

  /** The longest first step from a point with this value. */
  static double cautiousStep(double value) {
    return Math.max(SHORT_STEP, Math.abs(value) / LEAST_SLOPE);
  }

  /** The slope between the last point and another. */
  double slopeTo(double point, double value) {
    return (value - previousValue) / (point - previous);
  }

  double width() {
    return high - low;
  }
}

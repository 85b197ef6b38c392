package sparksmop.internal.penalty;

/**
 * The prox of total variation on a chain, by Johnson's dynamic programme (2013), in linear time.
 *
 * <p>The least cost of the first k values, as a function of the k-th, has a rising, piecewise
 * linear derivative. Its knots are kept in a deque. Each step clips it to [−weight, weight], and
 * the two points of clipping bound that value, given the next.
 */
final class TotalVariation {
  private final double[] knots;
  private final double[] slopeJumps;
  private final double[] offsetJumps;
  private int head;
  private int tail;

  private TotalVariation(int length) {
    knots = new double[2 * length + 3];
    slopeJumps = new double[knots.length];
    offsetJumps = new double[knots.length];
    head = length + 1;
    tail = length;
  }

  /**
   * The u that minimises ½‖u − v‖² + weight · Σ |u[k + 1] − u[k]|.
   *
   * @param zeroBefore whether a fixed 0 precedes the chain
   * @param zeroAfter whether one follows it
   */
  static double[] prox(double[] v, double weight, boolean zeroBefore, boolean zeroAfter) {
    int length = v.length;
    TotalVariation derivative = new TotalVariation(length);
    if (zeroBefore) {
      derivative.set(++derivative.tail, 0, 0, 2 * weight);
    }
    double[] lows = new double[length];
    double[] highs = new double[length];
    for (int k = 0; k < length; k++) {
      double before = k > 0 || zeroBefore ? weight : 0;
      double after = k + 1 < length || zeroAfter ? weight : 0;
      lows[k] = derivative.clipBelow(-before - v[k], -after);
      highs[k] = after == 0 ? lows[k] : derivative.clipAbove(before - v[k], after, lows[k]);
    }
    double[] u = new double[length];
    double next = 0;
    for (int k = length - 1; k >= 0; k--) {
      next = Math.max(lows[k], Math.min(highs[k], next));
      u[k] = next;
    }
    return u;
  }

  /** Where the derivative, which is t + firstOffset left of all knots, reaches the level. */
  private double clipBelow(double firstOffset, double level) {
    double slope = 1;
    double offset = firstOffset;
    double passed = Double.NEGATIVE_INFINITY;
    for (; head <= tail && slope * knots[head] + offset < level; head++) {
      passed = knots[head];
      slope += slopeJumps[head];
      offset += offsetJumps[head];
    }
    double point = Math.max(passed, (level - offset) / slope);
    set(--head, point, slope, offset - level);
    return point;
  }

  /** The same from the right, after the derivative has been clipped below at the given point. */
  private double clipAbove(double lastOffset, double level, double low) {
    double slope = 1;
    double offset = lastOffset;
    double passed = Double.POSITIVE_INFINITY;
    for (; head < tail && slope * knots[tail] + offset > level; tail--) {
      passed = knots[tail];
      slope -= slopeJumps[tail];
      offset -= offsetJumps[tail];
    }
    double point = Math.max(low, Math.min(passed, (level - offset) / slope));
    if (point == low) {
      // One jump crosses both levels.
      tail = head;
      set(head, point, 0, 2 * level);
    } else {
      set(++tail, point, -slope, level - offset);
    }
    return point;
  }

  private void set(int place, double knot, double slopeJump, double offsetJump) {
    knots[place] = knot;
    slopeJumps[place] = slopeJump;
    offsetJumps[place] = offsetJump;
  }
}

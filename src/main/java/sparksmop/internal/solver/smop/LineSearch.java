package sparksmop.internal.solver.smop;

/**
 * Proposes step lengths towards the zero of a rising slope. That slope is nearly flat until a
 * column enters and steep after, so it is extrapolated from the steep side.
 */
final class LineSearch {
  private double low;
  private double lowSlope;
  private double high = Double.NaN;
  private double highSlope = Double.NaN;
  private double length = 1;

  LineSearch(double firstSlope) {
    lowSlope = firstSlope;
  }

  double length() {
    return length;
  }

  /** Takes the slope at {@link #length}, and moves that on. */
  void observe(double slope) {
    double next = Double.NaN;
    if (slope > 0) {
      next = length - slope * (high - length) / (highSlope - slope);
      high = length;
      highSlope = slope;
    } else {
      low = length;
      lowSlope = slope;
    }
    double chord = low - lowSlope * (high - low) / (highSlope - lowSlope);
    length =
        next > low && next < high
            ? next
            : low == 0 ? Math.max(chord, high / 4) : Math.sqrt(chord * high);
  }
}

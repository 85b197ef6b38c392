package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.List;

/** Decides, point by point, whether the default path should go on. */
public final class StopRules {
  /** A trend must hold over so many points, in which lambda falls by over a third. */
  private static final int WINDOW = 10;

  /** The residual ratio at which 99.9% of the label's variance is explained. */
  public static final double SATURATED = Math.sqrt(1e-3);

  /** Below this ratio the residual has few digits left for a proof. */
  private static final double EXACT = 1e-6;

  /**
   * A validation error that falls by a smaller share over the window, or by less than its standard
   * error, has stopped falling.
   */
  private static final double ERROR_GAIN = 0.02;

  /** A residual norm that falls by a smaller share over the window has stopped shrinking. */
  private static final double RESIDUAL_GAIN = 1e-4;

  private final int degreesOfFreedom;
  private final List<Double> ratios = new ArrayList<>();
  private final List<Double> errors = new ArrayList<>();
  private int best;
  private double bestStandardError;
  private double lastStandardError;
  private double bestScore = Double.POSITIVE_INFINITY;
  private int bestScored;
  private int chosen;

  /** For residuals that lie in a space of this dimension. */
  StopRules(int degreesOfFreedom) {
    this.degreesOfFreedom = degreesOfFreedom;
  }

  /**
   * Takes the next point.
   *
   * @param ratio of its residual norm to the empty model's
   * @param error on held-out rows; NaN without folds
   * @param score by which the point is chosen, where less is better
   */
  void add(double ratio, int chosenColumns, double error, double standardError, double score) {
    ratios.add(ratio);
    errors.add(error);
    chosen = chosenColumns;
    if (score < bestScore) {
      bestScore = score;
      bestScored = errors.size() - 1;
    }
    lastStandardError = standardError;
    if (errors.size() == 1 || error < errors.get(best)) {
      best = errors.size() - 1;
      bestStandardError = standardError;
    }
  }

  /**
   * The number of points that must follow before the error can count as turned, but at least half a
   * window. Solving many more would be a waste, as the last points cost the most.
   */
  int pointsToVerdict() {
    return Math.max(WINDOW / 2, WINDOW - (errors.size() - 1 - Math.max(best, bestScored)));
  }

  /**
   * Whether the least error and the best score are a window behind, and the last error is a
   * standard error above the least.
   */
  boolean hasErrorTurned() {
    int last = errors.size() - 1;
    return last - Math.max(best, bestScored) >= WINDOW
        && errors.get(last) > errors.get(best) + bestStandardError;
  }

  /**
   * Whether further points could only fit noise. A signal can be far cleaner than 99.9%, so with
   * folds the validation error must also have stopped falling. Without them the model must have a
   * column for every second row, and then the end of the grid's dense part suffices too.
   */
  boolean isSaturated() {
    int last = ratios.size() - 1;
    double error = errors.get(last);
    boolean explained = ratios.get(last) <= SATURATED;
    double before = errors.get(Math.max(0, last - WINDOW));
    boolean noise =
        Double.isNaN(error)
            ? 2 * chosen >= degreesOfFreedom && (explained || last >= LambdaGrid.DENSE_POINTS)
            : explained && before - error <= Math.max(ERROR_GAIN * before, lastStandardError);
    return noise || ratios.get(last) <= EXACT;
  }

  /** Whether the residual has stopped shrinking. Columns of a far smaller scale may yet enter. */
  boolean isResidualFlat() {
    int last = ratios.size() - 1;
    return last >= WINDOW && ratios.get(last) >= (1 - RESIDUAL_GAIN) * ratios.get(last - WINDOW);
  }
}

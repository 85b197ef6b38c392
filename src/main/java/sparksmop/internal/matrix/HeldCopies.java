package sparksmop.internal.matrix;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Lets a scan pass over copies of the columns that the driver holds. Text has many copies of each
 * rare n-gram, and they would otherwise fill the list of candidates, as they score so well.
 *
 * <p>A column counts as a copy if its correlation with a random probe is that of a held one. A
 * mistake costs a pass, never the answer: the largest score does not depend on it.
 *
 * @param probe treated as a residual; empty if no column is to be passed over
 * @param scores of the held columns with it, ascending
 */
public record HeldCopies(double[] probe, double[] scores) implements Serializable {
  public static final HeldCopies NONE = new HeldCopies(new double[0], new double[0]);

  /** Copies may have been summed in different orders, and so differ by about this share. */
  private static final double ROUNDING = 1e-11;

  public boolean includes(double score) {
    int found = Arrays.binarySearch(scores, score - ROUNDING * Math.abs(score));
    int next = found < 0 ? -found - 1 : found;
    return next < scores.length && scores[next] <= score + ROUNDING * Math.abs(score);
  }
}

package sparksmop.internal.matrix;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One column as the input has it: not weighted, centred or scaled. Nobody writes to its arrays.
 *
 * @param rows the ascending row of each value; null where there is a value for every row
 */
public record Column(long id, int @Nullable [] rows, double[] values) implements Serializable {
  /** A column is far from 0 if all its values differ from the first by less than this share. */
  private static final double NARROW = 1e-3;

  /** The first value if the column is far from 0, and otherwise 0. Subtracting it is exact. */
  public double offset() {
    return rows == null ? offsetOf(values, 0, values.length) : 0;
  }

  /** The {@link #offset} of the column that has values[from, to) in its rows. */
  public static double offsetOf(double[] values, int from, int to) {
    for (int k = from + 1; k < to; k++) {
      if (Math.abs(values[k] - values[from]) >= NARROW * Math.abs(values[from])) {
        return 0;
      }
    }
    return to > from ? values[from] : 0;
  }
}

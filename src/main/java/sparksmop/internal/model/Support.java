package sparksmop.internal.model;

import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;

/**
 * On how many rows a column's variance rests: (Σ s)² / Σ s², where s is a row's share of it. That
 * is about k for an indicator of k rows among many, and a third of the rows for normal values.
 */
public final class Support {
  /** A coefficient on fewer rows says more about them than about its column. */
  private static final double FEW = 3.5;

  /** With fewer rows than this in all, any column may rest on few. */
  private static final int FEWEST_ROWS = 40;

  private Support() {}

  public static boolean isFew(double support, int rows) {
    return support < FEW && rows >= FEWEST_ROWS;
  }

  /** How many rows of positive weight are not 0. */
  static int rowsFilled(Column column, double[] weights) {
    int[] rows = column.rows();
    double[] values = column.values();
    return (int)
        IntStream.range(0, values.length)
            .filter(k -> values[k] != 0 && weights[rows == null ? k : rows[k]] > 0)
            .count();
  }

  /** NaN for a constant. */
  static double of(Column column, double[] weights, double total, double squaredWeights) {
    int[] rows = column.rows();
    double[] values = column.values();
    double[] own = rows == null ? weights : Vectors.gather(weights, rows);
    double mean = Vectors.dot(values, own) / total;
    // The rows that a sparse column leaves out are 0.
    double shares =
        rows == null ? 0 : Math.max(0, total - Vectors.sumOfMagnitudes(own)) * mean * mean;
    double squares =
        rows == null ? 0 : Math.max(0, squaredWeights - Vectors.dot(own, own)) * Math.pow(mean, 4);
    for (int k = 0; k < values.length; k++) {
      double share = own[k] * (values[k] - mean) * (values[k] - mean);
      shares += share;
      squares += share * share;
    }
    return shares * shares / squares;
  }
}

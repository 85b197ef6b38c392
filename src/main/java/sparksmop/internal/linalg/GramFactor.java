package sparksmop.internal.linalg;

import java.util.Arrays;

/** The Cholesky factor of the Gram matrix of a list of columns, updated as they come and go. */
public final class GramFactor {
  /**
   * Added to the diagonal, as a share of it. Well above the rounding of a factor that has been
   * updated thousands of times, so that a dependent column gives a long step and not a wild one.
   */
  private static final double RIDGE = 1e-11;

  private final Cholesky factor = new Cholesky();

  /** The memory that a factor of so many columns takes. */
  public static long bytes(int columns) {
    return (long) Double.BYTES * columns * columns / 2;
  }

  /** Rows from one on of the Gram matrix, each at least as far as its diagonal. */
  public static double[][] lowerGram(ThinMatrix matrix, int first) {
    DesignVector[] columns = new DesignVector[matrix.size()];
    Arrays.setAll(columns, matrix::column);
    double[][] rows = new double[columns.length - first][];
    for (int from = first; from < columns.length; from += Products.BATCH) {
      int to = Math.min(columns.length, from + Products.BATCH);
      double[][] batch =
          Products.of(
              Arrays.copyOfRange(columns, from, to), Arrays.copyOf(columns, to), matrix.rows());
      System.arraycopy(batch, 0, rows, from - first, to - from);
    }
    return rows;
  }

  /** Appends those of the matrix's columns that come after the ones already factored. */
  public void extendTo(ThinMatrix matrix) {
    int first = factor.size();
    if (first < matrix.size()) {
      double[][] gram = lowerGram(matrix, first);
      factor.extend(
          matrix.size(),
          (i, row) -> {
            System.arraycopy(gram[i - first], 0, row, 0, i + 1);
            row[i] *= 1 + RIDGE;
          });
    }
  }

  /** Takes out the marked columns, last first, so that no rotation is spent on one that leaves. */
  public void remove(boolean[] leaving) {
    for (int i = factor.size() - 1; i >= 0; i--) {
      if (leaving[i]) {
        factor.delete(i);
      }
    }
  }

  public double[] solve(double[] rhs) {
    return factor.solve(rhs);
  }
}

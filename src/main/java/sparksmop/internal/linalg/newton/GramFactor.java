package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/** The Cholesky factor of a shifted Gram matrix, updated as its columns come and go. */
public final class GramFactor {
  /**
   * Added to the diagonal, as a share of it. Well above the rounding of a factor that has been
   * updated thousands of times, so that a dependent column gives a long step and not a wild one.
   */
  public static final double RIDGE = 1e-11;

  /** Only so many rows of the Gram matrix are held beside the factor. */
  private static final int ROWS_AT_ONCE = 192;

  private final Cholesky factor = new Cholesky();
  private final double shift;
  private double[] damping = {};

  /** For WᵀW + shift·I. */
  public GramFactor(double shift) {
    this.shift = shift;
  }

  public double shift() {
    return shift;
  }

  /** What was added to the diagonal beside the shift. Not to be written to. */
  public double[] damping() {
    return damping;
  }

  /** The memory that a factor of so many columns takes. */
  public static long bytes(int columns) {
    return (long) Double.BYTES * columns * columns / 2;
  }

  /** Some rows of the Gram matrix, each at least as far as its diagonal. */
  public static double[][] lowerGram(ThinMatrix matrix, int first, int end) {
    DesignVector[] columns = new DesignVector[end];
    Arrays.setAll(columns, matrix::column);
    double[][] rows = new double[end - first][];
    for (int from = first; from < end; from += Products.BATCH) {
      int to = Math.min(end, from + Products.BATCH);
      double[][] batch =
          Products.of(
              Arrays.copyOfRange(columns, from, to), Arrays.copyOf(columns, to), matrix.rows());
      System.arraycopy(batch, 0, rows, from - first, to - from);
    }
    return rows;
  }

  /** Appends those of the matrix's columns that come after the ones already factored. */
  public void extendTo(ThinMatrix matrix) {
    damping = Arrays.copyOf(damping, matrix.size());
    while (factor.size() < matrix.size()) {
      int first = factor.size();
      double[][] gram = lowerGram(matrix, first, Math.min(matrix.size(), first + ROWS_AT_ONCE));
      factor.extend(
          first + gram.length,
          (i, row) -> {
            System.arraycopy(gram[i - first], 0, row, 0, i + 1);
            damping[i] = RIDGE * row[i];
            row[i] += damping[i] + shift;
          });
    }
  }

  /** Takes out the marked columns. */
  public void remove(boolean[] leaving) {
    int[] staying = IntStream.range(0, factor.size()).filter(i -> !leaving[i]).toArray();
    damping = Vectors.gather(damping, staying);
    factor.delete(leaving);
  }

  public double[] solve(double[] rhs) {
    return factor.solve(rhs);
  }
}

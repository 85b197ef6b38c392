package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * Columns in order of length, for methods that visit them many times. The short sparse ones are
 * laid end to end, so that the processor predicts where each ends and reads them as one stream.
 *
 * <p>None is projected. Within a sweep the first direction of the removed subspace, mostly the
 * intercept, is tracked by one coordinate; the others wait until its end.
 */
public final class PackedColumns {
  /** A longer column repays a visit to its own arrays. */
  private static final int LONGEST_PACKED = 256;

  /**
   * What a sweep did.
   *
   * @param error the largest optimality error that it met
   * @param decrease of the objective, if no sign changed
   */
  public record Sweep(double error, double decrease) {}

  private final ThinMatrix matrix;
  private final int[] positions;

  /** Column j is at [starts[j], starts[j + 1]) of rows and values, or nowhere if it is long. */
  private final int[] starts;

  private final int[] rows;
  private final double[] values;
  private final double[] squaredNorms;

  /** Each column's coordinate along that first direction, which its squared norm leaves out. */
  private final double[] leftOut;

  private PackedColumns(ThinMatrix matrix, int[] positions, IntUnaryOperator length) {
    this.matrix = matrix;
    this.positions = positions;
    starts = new int[positions.length + 1];
    for (int j = 0; j < positions.length; j++) {
      starts[j + 1] = Math.addExact(starts[j], length.applyAsInt(j));
    }
    rows = new int[starts[positions.length]];
    values = new double[rows.length];
    squaredNorms = new double[positions.length];
    leftOut = new double[positions.length];
  }

  public static PackedColumns of(ThinMatrix matrix) {
    long[] byLength = new long[matrix.size()];
    Arrays.setAll(byLength, j -> matrix.column(j).work() << 32 | j);
    Arrays.sort(byLength);
    int[] positions = Arrays.stream(byLength).mapToInt(key -> (int) key).toArray();
    PackedColumns packed =
        new PackedColumns(matrix, positions, j -> packedRows(matrix, positions[j]).length);

    for (int j = 0; j < positions.length; j++) {
      DesignVector column = matrix.column(positions[j]);
      int[] own = packedRows(matrix, positions[j]);
      System.arraycopy(own, 0, packed.rows, packed.starts[j], own.length);
      System.arraycopy(column.sparseValues(), 0, packed.values, packed.starts[j], own.length);
      packed.squaredNorms[j] = column.squaredNorm();
      for (int i = 0; i < column.leftOut().length; i++) {
        double coordinate = column.leftOut()[i];
        packed.leftOut[j] += i == 0 ? coordinate : 0;
        packed.squaredNorms[j] += i == 0 ? 0 : coordinate * coordinate;
      }
    }
    return packed;
  }

  /** The same columns, with {@link ThinMatrix#rough} products. */
  public PackedColumns rough() {
    return rows.length == 0 ? of(matrix.rough()) : this;
  }

  private static int[] packedRows(ThinMatrix matrix, int position) {
    int[] rows = matrix.column(position).sparseRows();
    return rows == null || matrix.labels() > 1 || rows.length > LONGEST_PACKED ? new int[0] : rows;
  }

  /**
   * Those of the columns whose positions in the matrix are wanted, unless nothing is left of them.
   */
  public PackedColumns select(IntPredicate wanted) {
    int[] kept =
        IntStream.range(0, positions.length)
            .filter(j -> squaredNorms[j] > 0 && wanted.test(positions[j]))
            .toArray();
    PackedColumns part =
        new PackedColumns(
            matrix,
            Arrays.stream(kept).map(j -> positions[j]).toArray(),
            j -> starts[kept[j] + 1] - starts[kept[j]]);
    for (int j = 0; j < kept.length; j++) {
      int length = part.starts[j + 1] - part.starts[j];
      System.arraycopy(rows, starts[kept[j]], part.rows, part.starts[j], length);
      System.arraycopy(values, starts[kept[j]], part.values, part.starts[j], length);
      part.leftOut[j] = leftOut[kept[j]];
      part.squaredNorms[j] = squaredNorms[kept[j]];
    }
    return part;
  }

  /** Where each column is in the matrix. */
  public int[] positions() {
    return positions;
  }

  /** Makes a vector orthogonal to the removed subspace. */
  public void project(double[] y) {
    matrix.removed(0).removeFrom(y);
  }

  /** Wx, for all columns in the matrix's order. */
  public double[] times(double[] x) {
    if (rows.length == 0) {
      return matrix.times(x);
    }
    double[] sum = new double[matrix.rows()];
    for (int j = 0; j < x.length; j++) {
      subtract(-x[positions[j]], j, sum);
    }
    project(sum);
    return sum;
  }

  /** The {@link #correlations} of all columns, in the matrix's order. */
  public double[] transposeTimes(double[] y) {
    return rows.length == 0
        ? matrix.transposeTimes(y)
        : Vectors.permuted(correlations(y), positions);
  }

  /** Wᵀy, for a y that is orthogonal to the subspace. */
  public double[] correlations(double[] y) {
    double[] z = new double[positions.length];
    int packed = positions.length;
    while (packed > 0 && starts[packed - 1] == starts[packed]) {
      packed--;
    }
    for (int j = 0; j < packed; j++) {
      z[j] = dot(j, y);
    }
    double[] rest =
        matrix.select(Arrays.copyOfRange(positions, packed, z.length)).transposeTimes(y);
    System.arraycopy(rest, 0, z, packed, rest.length);
    return z;
  }

  private double dot(int j, double[] y) {
    int k = starts[j];
    int end = starts[j + 1];
    if (k == end) {
      return matrix.column(positions[j]).dot(y);
    }
    double even = 0;
    double odd = 0;
    for (; k + 1 < end; k += 2) {
      even += values[k] * y[rows[k]];
      odd += values[k + 1] * y[rows[k + 1]];
    }
    return even + odd + (k < end ? values[k] * y[rows[k]] : 0);
  }

  /** y −= multiple · column j, unprojected. */
  public void subtract(double multiple, int j, double[] y) {
    int end = starts[j + 1];
    if (starts[j] == end) {
      matrix.column(positions[j]).addTo(-multiple, y);
    }
    for (int k = starts[j]; k < end; k++) {
      y[rows[k]] -= multiple * values[k];
    }
  }

  /**
   * Moves each coefficient in turn to its own optimum, forwards and then backwards.
   *
   * @param y the residual, which must be orthogonal to the subspace, and is afterwards not
   */
  public Sweep sweep(double lambda, boolean nonNegative, double[] x, double[] y) {
    double strayed = 0;
    double error = 0;
    double decrease = 0;
    for (int visit = 0; visit < 2 * x.length - 1; visit++) {
      int j = visit < x.length ? visit : 2 * x.length - 2 - visit;
      double inverse = 1 / squaredNorms[j];
      double moved = x[j] + inverse * (dot(j, y) - leftOut[j] * strayed);
      double size = (nonNegative ? moved : Math.abs(moved)) - inverse * lambda;
      double next = size > 0 ? Math.copySign(size, moved) : 0;
      double change = next - x[j];
      if (change != 0) {
        x[j] = next;
        subtract(change, j, y);
        strayed -= change * leftOut[j];
        double own = Math.abs(change) * squaredNorms[j];
        error = own > error ? own : error;
        decrease += own * Math.abs(change) / 2;
      }
    }
    return new Sweep(error, decrease);
  }
}

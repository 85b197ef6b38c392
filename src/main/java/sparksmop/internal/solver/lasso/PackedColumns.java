package sparksmop.internal.solver.lasso;

import java.util.function.IntPredicate;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.function.IntFunction;
import java.util.Objects;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import java.util.function.IntUnaryOperator;

/**
 * Columns laid end to end for coordinate descent, shortest first so that the processor predicts
 * where each one ends. They stay sparse. Within a sweep the first direction of the removed
 * subspace, mostly the intercept, is tracked by one coordinate; the others wait until its end.
 */
final class PackedColumns {
  private final int[] positions;
  private final int[] starts;
  private final int[] rows;
  private final double[] values;
  private final double[] squaredNorms;
  
/** Each column's coordinate along that first direction, which its squared norm leaves out. */
  private final double[] leftOut;

  private PackedColumns(int[] positions, IntUnaryOperator length) {
this.positions = positions;
squaredNorms = new double[positions.length];
    starts = new int[positions.length + 1];
    for (int j = 0; j < positions.length; j++) {
      starts[j + 1] = Math.addExact(starts[j], length.applyAsInt(j));
    }
    rows = new int[starts[positions.length]];
    values = new double[rows.length];
    leftOut = new double[positions.length];
  }

  static PackedColumns of(ThinMatrix matrix) {
    long[] byLength = new long[matrix.size()];
    Arrays.setAll(byLength, j -> matrix.column(j).work() << 32 | j);
    Arrays.sort(byLength);
    int[] positions = Arrays.stream(byLength).mapToInt(key -> (int) key).toArray();
    int[] everyRow = IntStream.range(0, matrix.rows()).toArray();
    IntFunction<int[]> rowsOf = j -> Objects.requireNonNullElse(matrix.column(positions[j]).sparseRows(), everyRow);
    PackedColumns packed = new PackedColumns(positions, j -> rowsOf.apply(j).length);
    for (int j = 0; j < positions.length; j++) {
      DesignVector column = matrix.column(positions[j]);
      int[] own = rowsOf.apply(j);
      double[] entries = column.sparseRows() == null ? new double[own.length] : column.sparseValues();
      if (column.sparseRows() == null) {
        column.addTo(1, entries);
      }
      System.arraycopy(own, 0, packed.rows, packed.starts[j], own.length);
      System.arraycopy(entries, 0, packed.values, packed.starts[j], own.length);
      packed.leftOut[j] = matrix.removed().rank() == 0 ? 0 : matrix.removed().coordinates(own, entries)[0];
packed.squaredNorms[j] = Vectors.dot(entries, entries) - packed.leftOut[j] * packed.leftOut[j];
    }
    return packed;
  }

  /** Those of the columns whose positions in the matrix are wanted. */
  PackedColumns select(IntPredicate wanted) {
    int[] kept = IntStream.range(0, positions.length).filter(j -> wanted.test(positions[j])).toArray();
    PackedColumns part = new PackedColumns(Arrays.stream(kept).map(j -> positions[j]).toArray(), j -> starts[kept[j] + 1] - starts[kept[j]]);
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
  int[] positions() {
    return positions;
  }

  /** Figures for the columns of a whole matrix, from this order to that of the matrix. */
  double[] byPosition(double[] figures) {
    double[] placed = new double[figures.length];
    Vectors.scatter(figures, positions, placed);
    return placed;
  }

  /** Wᵀy, for a y that is orthogonal to the subspace. */
  double[] correlations(double[] y) {
    double[] z = new double[positions.length];
    for (int j = 0; j < z.length; j++) {
      z[j] = dot(j, y);
    }
    return z;
  }

  /** b − Wx for an x by position, unprojected. */
  double[] residual(double[] labels, double[] x) {
    double[] y = labels.clone();
    for (int j = 0; j < positions.length; j++) {
      if (x[positions[j]] != 0) {
        subtract(x[positions[j]], j, y);
      }
    }
    return y;
  }

  private double dot(int j, double[] y) {
    double even = 0;
    double odd = 0;
    int k = starts[j];
    int end = starts[j + 1];
    for (; k + 1 < end; k += 2) {
      even += values[k] * y[rows[k]];
      odd += values[k + 1] * y[rows[k + 1]];
    }
    return even + odd + (k < end ? values[k] * y[rows[k]] : 0);
  }

  /** y −= multiple · column j, unprojected. */
  void subtract(double multiple, int j, double[] y) {
    for (int k = starts[j], end = starts[j + 1]; k < end; k++) {
      y[rows[k]] -= multiple * values[k];
    }
  }

  /**
   * Moves each coefficient in turn to its own optimum, forwards and then backwards.
   *
   * @param y the residual, which must be orthogonal to the subspace, and is afterwards not
   * @return the largest optimality error met
   */
  double sweep(double lambda, boolean nonNegative, double[] x, double[] y) {
    double strayed = 0;
    double error = 0;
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
      }
    }
    return error;
  }
}

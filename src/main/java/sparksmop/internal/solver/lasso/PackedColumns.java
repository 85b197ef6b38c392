package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * Columns laid end to end for sweeps of coordinate descent, shortest first so that the processor
 * predicts where each one ends. They stay sparse: the removed subspace is taken out of a residual
 * through its coordinates, and not entry by entry.
 */
final class PackedColumns {
  private final int[] positions;
  private final int[] starts;
  private final int[] rows;
  private final double[] values;
  private final double[] squaredNorms;
  private final int rank;

  /** The coordinates of each column's part in the removed subspace. */
  private final double[] leftOut;

  /** The marked columns of the matrix. */
  PackedColumns(ThinMatrix matrix, int[] wanted) {
    long[] byLength = new long[wanted.length];
    Arrays.setAll(byLength, i -> matrix.column(wanted[i]).work() << 32 | wanted[i]);
    Arrays.sort(byLength);
    positions = new int[wanted.length];
    starts = new int[wanted.length + 1];
    for (int j = 0; j < positions.length; j++) {
      positions[j] = (int) byLength[j];
      int[] sparse = matrix.column(positions[j]).sparseRows();
      starts[j + 1] = Math.addExact(starts[j], sparse == null ? matrix.rows() : sparse.length);
    }
    rows = new int[starts[positions.length]];
    values = new double[rows.length];
    squaredNorms = Vectors.gather(matrix.squaredNorms(), positions);
    rank = matrix.removed().rank();
    leftOut = new double[rank * positions.length];
    int[] everyRow = IntStream.range(0, matrix.rows()).toArray();
    for (int j = 0; j < positions.length; j++) {
      DesignVector column = matrix.column(positions[j]);
      int[] sparse = column.sparseRows();
      int[] own = sparse == null ? everyRow : sparse;
      double[] entries = sparse == null ? new double[own.length] : column.sparseValues();
      if (sparse == null) {
        column.addTo(1, entries);
      }
      System.arraycopy(own, 0, rows, starts[j], own.length);
      System.arraycopy(entries, 0, values, starts[j], own.length);
      System.arraycopy(matrix.removed().coordinates(own, entries), 0, leftOut, rank * j, rank);
    }
  }

  /** Where each column is in the matrix. */
  int[] positions() {
    return positions;
  }

  /**
   * Moves each coefficient in turn the given multiple of the way to its own optimum.
   *
   * @param y the residual, which must be orthogonal to the subspace, and is afterwards not
   * @return the largest optimality error met
   */
  double sweep(double lambda, boolean nonNegative, double relaxation, double[] x, double[] y) {
    double[] strayed = new double[rank];
    double error = 0;
    for (int j = 0; j < x.length; j++) {
      int from = starts[j];
      int to = starts[j + 1];
      double z = 0;
      double odd = 0;
      int k = from;
      for (; k + 1 < to; k += 2) {
        z += values[k] * y[rows[k]];
        odd += values[k + 1] * y[rows[k + 1]];
      }
      z += odd + (k < to ? values[k] * y[rows[k]] : 0);
      for (int i = 0; i < rank; i++) {
        z -= leftOut[rank * j + i] * strayed[i];
      }
      double step = relaxation / squaredNorms[j];
      double moved = x[j] + step * z;
      double size = (nonNegative ? moved : Math.abs(moved)) - step * lambda;
      double next = size > 0 ? Math.copySign(size, moved) : 0;
      double fall = x[j] - next;
      if (fall != 0) {
        x[j] = next;
        double own = Math.abs(fall) * squaredNorms[j];
        error = own > error ? own : error;
        for (k = from; k < to; k++) {
          y[rows[k]] += fall * values[k];
        }
        for (int i = 0; i < rank; i++) {
          strayed[i] += fall * leftOut[rank * j + i];
        }
      }
    }
    return error / relaxation;
  }
}

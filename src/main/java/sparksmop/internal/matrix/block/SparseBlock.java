package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/**
 * Compressed columns, stored shortest first so that the processor predicts where each one ends. A
 * row number is split in 16-bit halves, and the upper half is dropped where it is always 0.
 */
final class SparseBlock implements ColumnBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final int[] slotOfColumn;
  private final int[] columnOfSlot;
  private final int[] starts;
  private final char[] lowRows;
  private final char[] highRows;
  private final double[] values;

  /** Copies the columns, of which column j is at [from[j], from[j + 1]) of rows and entries. */
  SparseBlock(StoredMembers members, int height, int[] from, int[] rows, double[] entries) {
    this.members = members;
    int size = members.size();
    long[] byLength = new long[size];
    Arrays.setAll(byLength, j -> (long) (from[j + 1] - from[j]) << 32 | j);
    Arrays.sort(byLength);
    slotOfColumn = new int[size];
    columnOfSlot = new int[size];
    starts = new int[size + 1];
    values = new double[from[size]];
    lowRows = new char[values.length];
    highRows = new char[height > 1 << 16 ? values.length : 0];
    int at = 0;
    for (int slot = 0; slot < size; slot++) {
      int column = (int) byLength[slot];
      slotOfColumn[column] = slot;
      columnOfSlot[slot] = column;
      for (int k = from[column]; k < from[column + 1]; k++, at++) {
        values[at] = entries[k];
        lowRows[at] = (char) rows[k];
        if (highRows.length > 0) {
          highRows[at] = (char) (rows[k] >>> 16);
        }
      }
      starts[slot + 1] = at;
    }
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public void correlate(double[] vector, double[] out) {
    for (int slot = 0; slot < columnOfSlot.length; slot++) {
      out[columnOfSlot[slot]] = dot(vector, starts[slot], starts[slot + 1]);
    }
  }

  @Override
  public double correlate(double[] vector, int column) {
    int slot = slotOfColumn[column];
    return dot(vector, starts[slot], starts[slot + 1]);
  }

  @Override
  public double[] spreads(Scaling scaling) {
    int[] rows = rows(0, values.length);
    double[] spreads = new double[members.size()];
    for (int slot = 0; slot < spreads.length; slot++) {
      spreads[columnOfSlot[slot]] = scaling.spreadOf(rows, values, starts[slot], starts[slot + 1]);
    }
    return spreads;
  }

  @Override
  public Column column(int column) {
    int from = starts[slotOfColumn[column]];
    int to = starts[slotOfColumn[column] + 1];
    return new Column(members.id(column), rows(from, to), Arrays.copyOfRange(values, from, to));
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * values.length
        + (long) Character.BYTES * (lowRows.length + highRows.length)
        + (long) Integer.BYTES * (starts.length + columnOfSlot.length);
  }

  private double dot(double[] vector, int from, int to) {
    double s0 = 0;
    int k = from;
    if (highRows.length == 0) {
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (; k < to - 3; k += 4) {
        s0 += values[k] * vector[lowRows[k]];
        s1 += values[k + 1] * vector[lowRows[k + 1]];
        s2 += values[k + 2] * vector[lowRows[k + 2]];
        s3 += values[k + 3] * vector[lowRows[k + 3]];
      }
      s0 = (s0 + s1) + (s2 + s3);
    }
    for (; k < to; k++) {
      s0 += values[k] * vector[row(k)];
    }
    return s0;
  }

  private int row(int entry) {
    return highRows.length == 0 ? lowRows[entry] : highRows[entry] << 16 | lowRows[entry];
  }

  private int[] rows(int from, int to) {
    int[] rows = new int[to - from];
    for (int k = from; k < to; k++) {
      rows[k - from] = row(k);
    }
    return rows;
  }
}

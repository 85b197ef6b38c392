package sparksmop.internal.linalg.panel;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Compressed columns. A row number is split in 16-bit halves, and the upper half is dropped where
 * it is always 0. Few distinct values are stored once, with a code of one byte for each entry.
 */
public final class SparseColumns implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int[] starts;
  private final char[] lowRows;
  private final char @Nullable [] highRows;
  private final byte @Nullable [] codes;
  private final double[] values;

  /**
   * Column j is at [starts[j], starts[j + 1]) of the rows, and of the codes or else the values.
   *
   * @param codes places in values, unsigned
   */
  public SparseColumns(
      int height, int[] starts, int[] rows, byte @Nullable [] codes, double[] values) {
    this.starts = starts;
    this.codes = codes;
    this.values = values;
    lowRows = new char[rows.length];
    highRows = height > 1 << Character.SIZE ? new char[rows.length] : null;
    for (int k = 0; k < rows.length; k++) {
      lowRows[k] = (char) rows[k];
      if (highRows != null) {
        highRows[k] = (char) (rows[k] >>> Character.SIZE);
      }
    }
  }

  /** The first entry of a column, which is where the one before it ends. */
  public int start(int column) {
    return starts[column];
  }

  public int row(int entry) {
    return highRows == null ? lowRows[entry] : highRows[entry] << Character.SIZE | lowRows[entry];
  }

  public double value(int entry) {
    return values[codes == null ? entry : codes[entry] & 0xff];
  }

  public double dot(int column, double[] vector) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int k = starts[column];
    int end = starts[column + 1];
    for (; k < end - 3; k += 4) {
      s0 += value(k) * vector[row(k)];
      s1 += value(k + 1) * vector[row(k + 1)];
      s2 += value(k + 2) * vector[row(k + 2)];
      s3 += value(k + 3) * vector[row(k + 3)];
    }
    s0 = (s0 + s1) + (s2 + s3);
    for (; k < end; k++) {
      s0 += value(k) * vector[row(k)];
    }
    return s0;
  }

  public long bytes() {
    int perEntry = (highRows == null ? 1 : 2) * Character.BYTES + (codes == null ? 0 : 1);
    return (long) perEntry * lowRows.length
        + (long) Double.BYTES * values.length
        + (long) Integer.BYTES * starts.length;
  }
}

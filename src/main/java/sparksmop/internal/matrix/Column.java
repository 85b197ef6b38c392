package sparksmop.internal.matrix;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.CodedVector;

/**
 * One column as the input has it: not weighted, centred or scaled. It is dense, sparse, at two bits
 * a row, or of dosages at two bytes. Nobody writes to its arrays.
 */
public final class Column implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A column is far from 0 if all its values differ from the first by less than this share. */
  private static final double NARROW = 1e-3;

  private final long id;
  private final int @Nullable [] rows;
  private final double[] values;
  private final @Nullable CodedVector coded;

  public Column(long id, int @Nullable [] rows, double[] values) {
    this.id = id;
    this.rows = rows;
    this.values = values;
    coded = null;
  }

  public Column(long id, CodedVector coded) {
    this.id = id;
    this.coded = coded;
    rows = null;
    values = new double[0];
  }

  private Column(long id, Column entries) {
    this.id = id;
    rows = entries.rows;
    values = entries.values;
    coded = entries.coded;
  }

  /** The same entries, not copied, under another id. */
  public Column withId(long other) {
    return other == id ? this : new Column(other, this);
  }

  public long id() {
    return id;
  }

  /** The ascending row of each value; null where there is a value for every row. */
  public int @Nullable [] rows() {
    return rows;
  }

  /** The values. Those of a compact column are decoded in each call. */
  public double[] values() {
    return coded != null ? coded.toArray() : values;
  }

  /** A value for each of so many rows. Not to be written to. */
  public double[] dense(int length) {
    if (rows == null) {
      return values();
    }
    double[] dense = new double[length];
    Vectors.scatter(values, rows, dense);
    return dense;
  }

  /** Adds a multiple of the column to a vector of the rows. */
  public void addTo(double multiple, double[] sum) {
    double[] entries = values();
    for (int k = 0; k < entries.length; k++) {
      sum[rows == null ? k : rows[k]] += multiple * entries[k];
    }
  }

  /** The codes of a compact column; null for any other. */
  public @Nullable CodedVector coded() {
    return coded;
  }

  /** Whether it is held as codes: at two bits a row, or as dosages. */
  public boolean isCompact() {
    return coded != null;
  }

  /** The memory that the entries take. */
  public long bytes() {
    return coded != null
        ? coded.bytes()
        : (long) values.length * (Double.BYTES + (rows == null ? 0 : Integer.BYTES));
  }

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

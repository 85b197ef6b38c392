package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/** Dense columns with at most 256 distinct values among them, such as counts, at a byte a cell. */
final class ByteBlock implements ColumnBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final int rows;
  private final byte[] codes;
  private final double[] levels;

  ByteBlock(StoredMembers members, int rows, ByteCodes cells) {
    this.members = members;
    this.rows = rows;
    codes = cells.codes();
    levels = cells.levels();
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public double correlate(double[] vector, int column) {
    int at = column * rows;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int k = 0;
    for (; k < rows - 3; k += 4) {
      s0 += value(at + k) * vector[k];
      s1 += value(at + k + 1) * vector[k + 1];
      s2 += value(at + k + 2) * vector[k + 2];
      s3 += value(at + k + 3) * vector[k + 3];
    }
    for (; k < rows; k++) {
      s0 += value(at + k) * vector[k];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** The look-ups cost more than the products, and a panel shares them. */
  @Override
  public boolean prefersPanel(int vectors) {
    return vectors > 1;
  }

  @Override
  public void correlate(Panel panel, int from, int to) {
    panel.multiply(this::decode, from, to);
  }

  @Override
  public double[] spreads(Scaling scaling) {
    double[] spreads = new double[members.size()];
    Arrays.setAll(spreads, j -> scaling.spreadOf(column(j)));
    return spreads;
  }

  @Override
  public Column column(int column) {
    double[] values = new double[rows];
    decode(column, 0, rows, values, 0);
    return new Column(members.id(column), null, values);
  }

  @Override
  public long bytes() {
    return codes.length + (long) Double.BYTES * levels.length;
  }

  private double value(int cell) {
    return levels[codes[cell] & 0xff];
  }

  private void decode(int column, int top, int height, double[] out, int at) {
    for (int k = 0; k < height; k++) {
      out[at + k] = value(column * rows + top + k);
    }
  }
}

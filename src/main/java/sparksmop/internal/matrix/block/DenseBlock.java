package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/** Columns with a double for every row, one after another, each less its {@link Column#offset}. */
final class DenseBlock implements ColumnBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final int rows;
  private final double[] values;

  /** Null where no column is far from 0. */
  private final double @Nullable [] offsets;

  private DenseBlock(
      StoredMembers members, int rows, double[] values, double @Nullable [] offsets) {
    this.members = members;
    this.rows = rows;
    this.values = values;
    this.offsets = offsets;
  }

  /** The block of these cells, which it takes over. It stores codes if allowed and they are few. */
  static ColumnBlock of(StoredMembers members, int rows, double[] cells, boolean mayCode) {
    double[] offsets = new double[members.size()];
    Arrays.setAll(offsets, j -> Column.offsetOf(cells, j * rows, (j + 1) * rows));
    if (Arrays.stream(offsets).allMatch(offset -> offset == 0)) {
      ByteCodes coded = mayCode ? ByteCodes.of(cells) : null;
      return coded != null
          ? new ByteBlock(members, rows, coded)
          : new DenseBlock(members, rows, cells, null);
    }
    for (int j = 0; j < offsets.length; j++) {
      for (int k = j * rows; k < (j + 1) * rows; k++) {
        cells[k] -= offsets[j];
      }
    }
    return new DenseBlock(members, rows, cells, offsets);
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public void correlate(double[] vector, double[] out) {
    ScanKernels.best().dots(values, members.size(), vector, out);
    if (offsets != null) {
      Vectors.add(Arrays.stream(vector).sum(), offsets, out);
    }
  }

  @Override
  public double correlate(double[] vector, int column) {
    double product = ScanKernels.best().dot(values, column * rows, vector);
    return offset(column) == 0 ? product : product + offset(column) * Arrays.stream(vector).sum();
  }

  @Override
  public void correlate(Panel panel, int from, int to) {
    if (offsets == null) {
      panel.multiply(values, from, to);
    } else {
      panel.multiply(this::copy, from, to);
    }
  }

  @Override
  public ColumnBlock withoutOffsets() {
    return offsets == null ? this : new DenseBlock(members, rows, values, null);
  }

  @Override
  public double[] spreads(Scaling scaling) {
    double[] weights = scaling.rowWeights();
    double[] spreads = new double[members.size()];
    for (int j = 0; j < spreads.length; j++) {
      double sum = ScanKernels.best().dot(values, j * rows, weights);
      spreads[j] = scaling.spreadOfSums(sum, ScanKernels.best().squares(values, j * rows, weights));
      if (offset(j) != 0 || Double.isNaN(spreads[j])) {
        spreads[j] = scaling.spreadOf(column(j));
      }
    }
    return spreads;
  }

  @Override
  public Column column(int column) {
    double[] own = new double[rows];
    copy(column, 0, rows, own, 0);
    return new Column(members.id(column), null, own);
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * values.length;
  }

  private double offset(int column) {
    return offsets == null ? 0 : offsets[column];
  }

  private void copy(int column, int top, int height, double[] out, int at) {
    double offset = offset(column);
    for (int k = 0; k < height; k++) {
      out[at + k] = values[column * rows + top + k] + offset;
    }
  }
}

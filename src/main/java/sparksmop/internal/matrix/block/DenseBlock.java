package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/** Columns with a value for every row, one after another. */
public final class DenseBlock implements ColumnBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final int rows;
  private final double[] values;

  DenseBlock(StoredMembers members, int rows, double[] values) {
    this.members = members;
    this.rows = rows;
    this.values = values;
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public void correlate(double[] vector, double[] out) {
    ScanKernels.best().dots(values, members.size(), vector, out);
  }

  @Override
  public double correlate(double[] vector, int column) {
    return ScanKernels.best().dot(values, column * rows, vector);
  }

  /** out[r][j] = aⱼᵀ(vector r of the panel), for its first count vectors. */
  public void correlate(double[] panel, int count, double[][] out) {
    int width = ScanKernels.best().panelWidth();
    double[] tile = new double[ScanKernels.TILE_HEIGHT * width];
    for (int first = 0; first < members.size(); first += ScanKernels.TILE_HEIGHT) {
      int height = Math.min(ScanKernels.TILE_HEIGHT, members.size() - first);
      ScanKernels.best().multiply(values, first * rows, height, rows, panel, tile);
      for (int r = 0; r < count; r++) {
        double[] correlations = out[r];
        for (int i = 0; i < height; i++) {
          correlations[first + i] = tile[i * width + r];
        }
      }
    }
  }

  @Override
  public double[] spreads(Scaling scaling) {
    double[] spreads = new double[members.size()];
    Arrays.setAll(spreads, j -> scaling.spreadOf(null, values, j * rows, (j + 1) * rows));
    return spreads;
  }

  @Override
  public Column column(int column) {
    return new Column(
        members.id(column), null, Arrays.copyOfRange(values, column * rows, (column + 1) * rows));
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * values.length;
  }
}

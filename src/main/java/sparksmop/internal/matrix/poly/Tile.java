package sparksmop.internal.matrix.poly;

import java.util.Arrays;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Members;
import sparksmop.internal.matrix.block.ScanKernels;

/**
 * A range of polynomial columns that are not stored.
 *
 * @param run the size of a group; the range starts at the start of one
 */
record Tile(Expansion expansion, long first, int size, boolean grouped, int run)
    implements ColumnBlock, Members {

  /** Generating one column and reading it back, against its share of a matrix product. */
  private static final int SINGLE_COST = 60;

  @Override
  public Members members() {
    return this;
  }

  @Override
  public void correlate(double[] vector, double[] out) {
    expansion.products().correlate(vector, first, size, out);
  }

  @Override
  public double correlate(double[] vector, int column) {
    return ScanKernels.best().dot(expansion.column(id(column)), 0, vector);
  }

  /** Each vector by itself is already a matrix product, which generates no column. */
  @Override
  public boolean prefersPanel(int vectors) {
    return false;
  }

  @Override
  public void correlate(Panel panel, int from, int to) {
    panel.multiply(
        (column, top, height, out, at) ->
            System.arraycopy(expansion.column(id(column)), top, out, at, height),
        from,
        to);
  }

  @Override
  public int singleCost() {
    return SINGLE_COST;
  }

  @Override
  public double[] spreads(Scaling scaling) {
    double[] squares = new double[size];
    expansion.squares().correlate(scaling.rowWeights(), first, size, squares);
    double[] spreads = new double[size];
    if (scaling.spread() == Scaling.Spread.NORM) {
      Arrays.setAll(spreads, j -> Math.sqrt(squares[j]));
      return spreads;
    }
    double[] sums = new double[size];
    correlate(scaling.rowWeights(), sums);
    for (int j = 0; j < size; j++) {
      spreads[j] = scaling.spreadOfSums(sums[j], squares[j]);
      if (Double.isNaN(spreads[j])) {
        spreads[j] = scaling.spreadOf(null, expansion.column(id(j)), 0, expansion.rows());
      }
    }
    return spreads;
  }

  @Override
  public Column column(int column) {
    return new Column(id(column), null, expansion.column(id(column)));
  }

  @Override
  public long bytes() {
    return 0;
  }

  @Override
  public long id(int column) {
    return first + column;
  }

  @Override
  public int[] locate(long[] ids) {
    int from = Members.firstAtLeast(ids, first);
    int to = Members.firstAtLeast(ids, first + size);
    return Arrays.stream(ids, from, to).mapToInt(id -> (int) (id - first)).toArray();
  }

  @Override
  public int units() {
    return (size + run - 1) / run;
  }

  @Override
  public int start(int unit) {
    return Math.min(unit * run, size);
  }

  @Override
  public double weight(int unit) {
    return 1;
  }
}

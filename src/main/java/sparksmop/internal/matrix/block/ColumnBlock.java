package sparksmop.internal.matrix.block;

import java.util.HashMap;
import java.util.Map;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/**
 * Some whole units of the matrix, few enough to scan in cache. Columns count from 0 within it. Each
 * encoding is one class, and a scan knows no more of it than this.
 */
public interface ColumnBlock {
  Members members();

  /** out[j] = aⱼᵀvector for every column. */
  default void correlate(double[] vector, double[] out) {
    for (int column = 0; column < members().size(); column++) {
      out[column] = correlate(vector, column);
    }
  }

  /** aⱼᵀvector for one column. */
  double correlate(double[] vector, int column);

  /** Whether so many vectors are correlated faster as a panel than one by one. */
  default boolean prefersPanel(int vectors) {
    return vectors >= Math.max(Panel.FEWEST, 2);
  }

  /** Multiplies the columns that are stored at the positions [from, to) with the panel. */
  void correlate(Panel panel, int from, int to);

  /** Which column is stored at a position. */
  default int columnAt(int position) {
    return position;
  }

  /** The block with each column less its {@link Column#offset}, for correlating alone. */
  default ColumnBlock withoutOffsets() {
    return this;
  }

  /** What correlating one column costs, in units of its share of correlating them all. */
  default int singleCost() {
    return 1;
  }

  /** Each column's spread, as {@link Scaling#spreadOf} gives it. */
  double[] spreads(Scaling scaling);

  /** A copy of one column. */
  Column column(int column);

  /** The memory that a scan reads. */
  long bytes();

  /** Copies of those of the columns with these ascending ids that the blocks hold. */
  static Map<Long, Column> find(Iterable<? extends ColumnBlock> blocks, long[] ids) {
    Map<Long, Column> found = new HashMap<>();
    for (ColumnBlock block : blocks) {
      for (int column : block.members().locate(ids)) {
        found.put(block.members().id(column), block.column(column));
      }
    }
    return found;
  }
}

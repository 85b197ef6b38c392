package sparksmop.internal.matrix.rows;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows in compressed form, of about {@link #ENTRIES} entries. Whoever makes a block has
 * checked it: numbers are finite, weights are not negative, and a row's columns ascend from 0. Not
 * a record, which Spark's Kryo cannot write.
 */
public final class RowBlock implements Serializable {
  /** Large enough to amortise an object, small enough to sort in cache. */
  public static final int ENTRIES = 1 << 19;

  private static final long serialVersionUID = 1L;

  private final RowFacts facts;
  private final int[] starts;
  private final int[] columns;
  private final double[] values;
  private final int width;

  /**
   * Keeps the arrays as they are.
   *
   * @param starts row i is at [starts[i], starts[i + 1]) of columns and values, which are no longer
   * @param width the number of columns that these rows call for, trailing empty ones included
   */
  public RowBlock(RowFacts facts, int[] starts, int[] columns, double[] values, int width) {
    this.facts = facts;
    this.starts = starts;
    this.columns = columns;
    this.values = values;
    this.width = width;
  }

  public RowBlock(
      double[] labels,
      double @Nullable [] weights,
      int[] starts,
      int[] columns,
      double[] values,
      int width) {
    this(RowFacts.of(labels, weights), starts, columns, values, width);
  }

  public RowFacts facts() {
    return facts;
  }

  public int[] starts() {
    return starts;
  }

  public int[] columns() {
    return columns;
  }

  public double[] values() {
    return values;
  }

  public int width() {
    return width;
  }

  public int rows() {
    return facts.rows();
  }

  /** The first label. */
  public double[] labels() {
    return facts.labels().get(0);
  }

  public double @Nullable [] weights() {
    return facts.weights();
  }

  public RowBlock withFacts(RowFacts others) {
    return new RowBlock(others, starts, columns, values, width);
  }
}

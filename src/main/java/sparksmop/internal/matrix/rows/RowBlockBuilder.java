package sparksmop.internal.matrix.rows;

import java.util.Arrays;
import java.util.function.Supplier;
import sparksmop.InvalidInputException;

/** Gathers rows into blocks, and refuses numbers that cannot be used. Zeros are not kept. */
public final class RowBlockBuilder {
  private final boolean weighted;
  private final Supplier<String> place;
  private double[] labels = new double[16];
  private double[] weights = new double[16];
  private int[] starts = new int[17];
  private int[] columns = new int[64];
  private double[] values = new double[64];
  private int rows;
  private int entries;

  /**
   * Starts with no rows.
   *
   * @param place names the row being added, for a message
   */
  public RowBlockBuilder(boolean weighted, Supplier<String> place) {
    this.weighted = weighted;
    this.place = place;
  }

  /** Adds an entry to the open row. Columns must ascend. */
  public void add(int column, double value) {
    if (value == 0) {
      return;
    }
    if (!Double.isFinite(value)) {
      throw refusal("the feature at index " + column + " is " + value);
    }
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, 2 * entries);
      values = Arrays.copyOf(values, 2 * entries);
    }
    columns[entries] = column;
    values[entries++] = value;
  }

  /** Adds a value for every column to the open row. */
  public void addAll(double[] row) {
    for (int column = 0; column < row.length; column++) {
      add(column, row[column]);
    }
  }

  public void endRow(double label, double weight) {
    if (!Double.isFinite(label)) {
      throw refusal("the label is " + label);
    }
    if (!(weight >= 0 && Double.isFinite(weight))) {
      throw refusal("the weight is " + weight + ", but must be finite and not negative");
    }
    if (rows == labels.length) {
      labels = Arrays.copyOf(labels, 2 * rows);
      weights = Arrays.copyOf(weights, 2 * rows);
      starts = Arrays.copyOf(starts, 2 * rows + 1);
    }
    labels[rows] = label;
    weights[rows++] = weight;
    starts[rows] = entries;
  }

  public boolean isFull() {
    return entries + rows >= RowBlock.ENTRIES;
  }

  /** The rows added since the last block. */
  public RowBlock build(int width) {
    RowBlock block =
        new RowBlock(
            Arrays.copyOf(labels, rows),
            weighted ? Arrays.copyOf(weights, rows) : null,
            Arrays.copyOf(starts, rows + 1),
            Arrays.copyOf(columns, entries),
            Arrays.copyOf(values, entries),
            width);
    rows = 0;
    entries = 0;
    return block;
  }

  /** The error for a fault in the open row. */
  public InvalidInputException refusal(String cause) {
    return new InvalidInputException(place.get() + ": " + cause + "; correct or remove that row");
  }
}

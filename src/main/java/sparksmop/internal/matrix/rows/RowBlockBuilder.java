package sparksmop.internal.matrix.rows;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;

/** Gathers rows into blocks, putting each row's entries in order and dropping its zeros. */
public final class RowBlockBuilder implements Batches<RowBlock> {
  private final RowFacts.Builder facts = new RowFacts.Builder();
  private final boolean weighted;
  private final @Nullable Supplier<String> place;
  private int[] starts = new int[16];
  private int[] columns = new int[64];
  private double[] values = new double[64];
  private int rows;
  private int entries;
  private int width;
  private int lastColumn = -1;
  private boolean untidy;

  /** For a reader that checks its own numbers. Blocks are at least this wide. */
  public RowBlockBuilder(int width) {
    this.weighted = false;
    this.place = null;
    this.width = width;
  }

  /**
   * Refuses numbers that cannot be used.
   *
   * @param place names the open row, for a message
   */
  public RowBlockBuilder(boolean weighted, Supplier<String> place) {
    this.weighted = weighted;
    this.place = place;
  }

  /** Takes the labels, weight, fold group and id of the open row. */
  public RowFacts.Builder facts() {
    return facts;
  }

  /** Adds an entry to the open row. */
  public void add(int column, double value) {
    if (place != null && value == 0) {
      return;
    }
    if (place != null && !Double.isFinite(value)) {
      throw refusal("the feature at index " + column + " is " + value);
    }
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, entries + entries / 2);
      values = Arrays.copyOf(values, columns.length);
    }
    untidy |= column <= lastColumn || value == 0;
    lastColumn = column;
    columns[entries] = column;
    values[entries++] = value;
  }

  /** Adds a value for every column to the open row. */
  public void addAll(double[] row) {
    for (int column = 0; column < row.length; column++) {
      add(column, row[column]);
    }
  }

  /** Adds another row's entries to the open row, from column {@code offset} on. */
  public void addAll(RowBlock from, int row, int offset) {
    for (int entry = from.starts()[row]; entry < from.starts()[row + 1]; entry++) {
      add(offset + from.columns()[entry], from.values()[entry]);
    }
  }

  /** Adds a whole row of another block. */
  public void copyRow(RowBlock from, int row) {
    addAll(from, row, 0);
    facts.copy(from.facts(), row);
    endRow();
  }

  /** Forgets the entries of the open row. */
  public void abandonRow() {
    entries = starts[rows];
    lastColumn = -1;
  }

  /** Closes a row that has one label. */
  public void endRow(double label, double weight) {
    if (!Double.isFinite(label)) {
      throw refusal("the label is " + label);
    }
    facts.label(0, label);
    endRow(weight);
  }

  /** Closes a row whose labels {@link #facts} has taken. */
  public void endRow(double weight) {
    if (!(weight >= 0 && Double.isFinite(weight))) {
      throw refusal("the weight is " + weight + ", but must be finite and not negative");
    }
    if (weighted) {
      facts.weight(weight);
    }
    endRow();
  }

  /**
   * Closes a row.
   *
   * @return a column that it holds twice, after which the builder is of no use; or -1
   */
  public int endRow() {
    int repeated = untidy ? tidy(starts[rows]) : -1;
    facts.endRow();
    if (++rows == starts.length) {
      starts = Arrays.copyOf(starts, 2 * rows);
    }
    starts[rows] = entries;
    width = Math.max(width, lastColumn + 1);
    lastColumn = -1;
    untidy = false;
    return repeated;
  }

  @Override
  public boolean isFull() {
    return entries + rows >= RowBlock.ENTRIES;
  }

  @Override
  public @Nullable RowBlock take() {
    return rows == 0 ? null : build(width);
  }

  /** The rows closed since the last block, which may be none. */
  public RowBlock build(int blockWidth) {
    RowBlock block =
        new RowBlock(
            facts.take(),
            Arrays.copyOf(starts, rows + 1),
            Arrays.copyOf(columns, entries),
            Arrays.copyOf(values, entries),
            blockWidth);
    rows = 0;
    entries = 0;
    return block;
  }

  /** The error for a fault in the open row. */
  public InvalidInputException refusal(String cause) {
    String row = place == null ? "a row" : place.get();
    return new InvalidInputException(row + ": " + cause + "; correct or remove that row");
  }

  private int tidy(int from) {
    int ordered = from + 1;
    while (ordered < entries && columns[ordered - 1] < columns[ordered]) {
      ordered++;
    }
    if (ordered < entries) {
      sort(from);
    }
    int kept = from;
    lastColumn = -1;
    for (int entry = from; entry < entries; entry++) {
      if (columns[entry] == lastColumn) {
        return lastColumn;
      }
      lastColumn = columns[entry];
      if (values[entry] != 0) {
        columns[kept] = lastColumn;
        values[kept++] = values[entry];
      }
    }
    entries = kept;
    return -1;
  }

  private void sort(int from) {
    double[] unsorted = Arrays.copyOfRange(values, from, entries);
    long[] keys = new long[unsorted.length];
    for (int entry = 0; entry < keys.length; entry++) {
      keys[entry] = (long) columns[from + entry] << Integer.SIZE | entry;
    }
    Arrays.sort(keys);
    for (int entry = 0; entry < keys.length; entry++) {
      columns[from + entry] = (int) (keys[entry] >>> Integer.SIZE);
      values[from + entry] = unsorted[(int) keys[entry]];
    }
  }
}

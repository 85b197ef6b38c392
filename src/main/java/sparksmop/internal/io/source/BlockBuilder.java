package sparksmop.internal.io.source;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.text.BadValue;
import sparksmop.internal.io.text.Batches;
import sparksmop.internal.matrix.rows.RowBlock;

/** Gathers rows into blocks, putting each row's entries in order and dropping its zeros. */
public final class BlockBuilder implements Batches<KeyedBlock> {
  private static final int FIRST_CAPACITY = 256;

  private final boolean weighted;
  private final List<String> ids = new ArrayList<>();
  private double[] labels = new double[FIRST_CAPACITY];
  private double[] weights = new double[FIRST_CAPACITY];
  private int[] starts = new int[FIRST_CAPACITY + 1];
  private int[] columns = new int[FIRST_CAPACITY];
  private double[] values = new double[FIRST_CAPACITY];
  private int rows;
  private int entries;
  private int width;
  private int lastColumn = -1;
  private boolean untidy;

  /** Blocks are at least this wide. */
  public BlockBuilder(int width, boolean weighted) {
    this.width = width;
    this.weighted = weighted;
  }

  public void add(int column, double value) {
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, entries + entries / 2);
      values = Arrays.copyOf(values, columns.length);
    }
    untidy |= column <= lastColumn || value == 0;
    lastColumn = column;
    columns[entries] = column;
    values[entries++] = value;
  }

  /**
   * Closes a row.
   *
   * @return a column that it holds twice, after which the builder is of no use; or -1
   */
  public int endRow(double label, double weight, @Nullable String id) {
    int repeated = untidy ? tidy(starts[rows]) : -1;
    if (rows == labels.length) {
      labels = Arrays.copyOf(labels, 2 * rows);
      weights = Arrays.copyOf(weights, 2 * rows);
      starts = Arrays.copyOf(starts, 2 * rows + 1);
    }
    if (id != null) {
      ids.add(id);
    }
    labels[rows] = label;
    weights[rows] = weight;
    starts[++rows] = entries;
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
  public @Nullable KeyedBlock take() {
    if (rows == 0) {
      return null;
    }
    RowBlock block =
        new RowBlock(
            Arrays.copyOf(labels, rows),
            weighted ? Arrays.copyOf(weights, rows) : null,
            Arrays.copyOf(starts, rows + 1),
            Arrays.copyOf(columns, entries),
            Arrays.copyOf(values, entries),
            width);
    KeyedBlock keyed = new KeyedBlock(block, ids.isEmpty() ? null : ids.toArray(String[]::new));
    ids.clear();
    rows = 0;
    entries = 0;
    return keyed;
  }

  public static double checkedWeight(double weight) {
    if (weight < 0) {
      throw new BadValue("the weight is %s. Row weights must be 0 or more", weight);
    }
    return weight;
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

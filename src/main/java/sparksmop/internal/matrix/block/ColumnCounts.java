package sparksmop.internal.matrix.block;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A number for each column met: in an array where the entries could fill much of one, and otherwise
 * in a hash table, so that a vast empty index space costs nothing.
 */
final class ColumnCounts {
  /** Up to here the array is hardly larger than the entries, and several times quicker. */
  private static final int COLUMNS_PER_ENTRY = 4;

  private final int @Nullable [] direct;

  /** Pairs of a column plus 1 and its number, side by side so that a look-up reads one line. */
  private int[] table = new int[64];

  private int size;

  ColumnCounts(int columns, long entries) {
    direct = columns <= COLUMNS_PER_ENTRY * entries ? new int[columns] : null;
  }

  /** Adds to a column's number, which starts at 0, and returns what it was. */
  int getAndAdd(int column, int amount) {
    if (direct != null) {
      direct[column] += amount;
      return direct[column] - amount;
    }
    int at = place(column);
    if (table[at] == 0) {
      if (4 * ++size > table.length) {
        grow();
        at = place(column);
      }
      table[at] = column + 1;
    }
    int before = table[at + 1];
    table[at + 1] = before + amount;
    return before;
  }

  /** The columns met, ascending. Each must have a positive number. */
  int[] columns() {
    if (direct != null) {
      return positive(direct);
    }
    int[] columns = new int[size];
    int count = 0;
    for (int at = 0; at < table.length; at += 2) {
      if (table[at] != 0) {
        columns[count++] = table[at] - 1;
      }
    }
    Arrays.sort(columns);
    return columns;
  }

  /** Lays these columns out in turn. From here on a column's number is where it starts. */
  int[] toStarts(int[] ids) {
    int[] starts = new int[ids.length + 1];
    for (int j = 0; j < ids.length; j++) {
      int count = getAndAdd(ids[j], 0);
      getAndAdd(ids[j], starts[j] - count);
      starts[j + 1] = Math.addExact(starts[j], count);
    }
    return starts;
  }

  private static int[] positive(int[] numbers) {
    int[] places = new int[numbers.length];
    int count = 0;
    for (int place = 0; place < numbers.length; place++) {
      places[count] = place;
      count += Integer.signum(numbers[place]);
    }
    return Arrays.copyOf(places, count);
  }

  private int place(int column) {
    int mask = table.length - 2;
    // Not the multiplier that deals the buckets, under which one bucket's columns would collide.
    int at = (int) ((column * 0xbf58476d1ce4e5b9L) >>> 32) & mask;
    while (table[at] != column + 1 && table[at] != 0) {
      at = (at + 2) & mask;
    }
    return at;
  }

  private void grow() {
    int[] old = table;
    table = new int[2 * old.length];
    for (int from = 0; from < old.length; from += 2) {
      if (old[from] != 0) {
        int at = place(old[from] - 1);
        table[at] = old[from];
        table[at + 1] = old[from + 1];
      }
    }
  }
}

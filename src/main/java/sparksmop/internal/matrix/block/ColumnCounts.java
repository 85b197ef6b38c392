package sparksmop.internal.matrix.block;

import java.util.Arrays;

/**
 * A number for each column met, in a hash table, so that a vast empty index space costs nothing.
 */
final class ColumnCounts {
  /** Pairs of a column plus 1 and its number, side by side so that a look-up reads one line. */
  private int[] table = new int[64];

  private int size;

  /** Adds to a column's number, which starts at 0, and returns what it was. */
  int getAndAdd(int column, int amount) {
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

  /** The columns met, ascending. */
  int[] columns() {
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

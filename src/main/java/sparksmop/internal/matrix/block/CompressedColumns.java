package sparksmop.internal.matrix.block;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.linalg.panel.PanelKernels;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;

/**
 * Whole units in compressed form, on their way to being cut into blocks.
 *
 * @param ids by group, and ascending within one
 * @param starts column j is at [starts[j], starts[j + 1]) of rows and values
 */
record CompressedColumns(int height, int[] ids, int[] starts, int[] rows, double[] values) {

  /** Half a megabyte: a block stays in cache, and a hundred of them spill without strain. */
  private static final int BLOCK_WORDS = 1 << 16;

  /** The longest array that every JVM allows. */
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  /** Sends each unit to the encoding that scans it fastest, and drops empty ones. */
  List<ColumnBlock> toBlocks(Layout layout, Bucket bucket) {
    List<ColumnBlock> blocks = new ArrayList<>();
    Pending twoBit =
        new Pending(columns -> blocks.add(twoBit(members(columns, layout, bucket), columns)));
    Pending dense =
        new Pending(
            columns ->
                blocks.add(dense(members(columns, layout, bucket), columns, !layout.explicit())));
    Pending sparse =
        new Pending(
            columns ->
                blocks.add(new SparseBlock(members(columns, layout, bucket), this, columns)));
    for (int from = 0, to = 1; from < ids.length; from = to++) {
      while (to < ids.length && layout.unitOf(ids[to]) == layout.unitOf(ids[from])) {
        to++;
      }
      long entries = (long) starts[to] - starts[from];
      long cells = (long) height * (to - from);
      boolean far = entries >= height && anyFarFromZero(from, to);
      if (!layout.explicit()
          && !far
          && 4 * entries >= cells
          && cells < LONGEST_ARRAY
          && fitTwoBits(from, to)) {
        twoBit.add(from, to, (TwoBitVector.wordsFor(height) + 1L) * (to - from));
      } else if ((far || 2 * entries >= cells) && cells < LONGEST_ARRAY / 2) {
        dense.add(from, to, cells);
      } else if (entries > 0) {
        sparse.add(from, to, entries + to - from);
      }
    }
    List.of(twoBit, dense, sparse).forEach(Pending::flush);
    return blocks;
  }

  /** Whether a block of so many words and columns takes no more units. It waits for whole tiles. */
  static boolean isFull(long words, int columns) {
    return words >= BLOCK_WORDS && (columns % PanelKernels.TILE == 0 || words >= 2 * BLOCK_WORDS);
  }

  int[] lengths(int[] columns) {
    int[] lengths = new int[columns.length];
    for (int j = 0; j < lengths.length; j++) {
      lengths[j] = starts[columns[j] + 1] - starts[columns[j]];
    }
    return lengths;
  }

  /** Copies a column's entries into two arrays, from a place on. */
  void copy(int column, int[] toRows, double[] toValues, int place) {
    // Most sparse columns have an entry or two, for which System.arraycopy is the slower.
    for (int k = starts[column], to = place; k < starts[column + 1]; k++, to++) {
      toRows[to] = rows[k];
      toValues[to] = values[k];
    }
  }

  /** A column that is far from 0 must lose its offset, which only a dense block does. */
  private boolean anyFarFromZero(int from, int to) {
    for (int j = from; j < to; j++) {
      boolean full = starts[j + 1] - starts[j] == height;
      if (full && Column.offsetOf(values, starts[j], starts[j + 1]) != 0) {
        return true;
      }
    }
    return false;
  }

  private boolean fitTwoBits(int from, int to) {
    for (int j = from; j < to; j++) {
      if (Double.isNaN(other(j))) {
        return false;
      }
    }
    return true;
  }

  private double other(int column) {
    return TwoBitVector.otherAmong(values, starts[column], starts[column + 1]);
  }

  private StoredMembers members(int[] columns, Layout layout, Bucket bucket) {
    int[] members = new int[columns.length];
    for (int j = 0; j < members.length; j++) {
      members[j] = ids[columns[j]];
    }
    return StoredMembers.of(members, layout, bucket);
  }

  private ColumnBlock twoBit(StoredMembers members, int[] columns) {
    List<TwoBitVector> vectors = new ArrayList<>();
    for (int column : columns) {
      long[] words = new long[TwoBitVector.wordsFor(height)];
      for (int k = starts[column]; k < starts[column + 1]; k++) {
        TwoBitVector.put(words, rows[k], values[k]);
      }
      vectors.add(new TwoBitVector(words, 0, height, other(column)));
    }
    return new TwoBitBlock(members, vectors);
  }

  private ColumnBlock dense(StoredMembers members, int[] columns, boolean coded) {
    double[] cells = new double[columns.length * height];
    for (int j = 0; j < columns.length; j++) {
      for (int k = starts[columns[j]], end = starts[columns[j] + 1]; k < end; k++) {
        cells[j * height + rows[k]] = values[k];
      }
    }
    return DenseBlock.of(members, height, cells, coded);
  }

  /** The columns of a block that is not yet full. */
  private static final class Pending {
    private final Consumer<int[]> store;
    private int[] columns = new int[64];
    private int size;
    private long words;

    Pending(Consumer<int[]> store) {
      this.store = store;
    }

    void add(int from, int to, long unitWords) {
      if (size + to - from > columns.length) {
        columns = Arrays.copyOf(columns, 2 * size + to - from);
      }
      for (int column = from; column < to; column++) {
        columns[size++] = column;
      }
      words += unitWords;
      if (isFull(words, size)) {
        flush();
      }
    }

    void flush() {
      if (size > 0) {
        store.accept(Arrays.copyOf(columns, size));
      }
      size = 0;
      words = 0;
    }
  }
}

package sparksmop.internal.matrix.block;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;

/**
 * Whole units in compressed form, on their way to being cut into blocks.
 *
 * @param ids by group, and ascending within one
 * @param starts column j is at [starts[j], starts[j + 1]) of rows and values
 */
record CompressedColumns(int height, int[] ids, int[] starts, int[] rows, double[] values) {

  /** Half a megabyte: a block stays in cache, and a hundred of them spill without strain. */
  private static final int BLOCK_ENTRIES = 1 << 16;

  /** The longest array that every JVM allows. */
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  /** Sends each unit to a dense or a sparse block, whichever scans faster, and drops empty ones. */
  List<ColumnBlock> toBlocks(@Nullable Groups groups, Bucket bucket) {
    List<ColumnBlock> blocks = new ArrayList<>();
    Pending dense = new Pending(true, groups, bucket, blocks);
    Pending sparse = new Pending(false, groups, bucket, blocks);
    for (int from = 0, to = 1; from < ids.length; from = to++) {
      while (groups != null
          && to < ids.length
          && groups.groupOf(ids[to]) == groups.groupOf(ids[from])) {
        to++;
      }
      long entries = (long) starts[to] - starts[from];
      long cells = (long) height * (to - from);
      if (2 * entries >= cells && cells < LONGEST_ARRAY / 2) {
        dense.add(from, to, cells);
      } else if (entries > 0) {
        sparse.add(from, to, entries + to - from);
      }
    }
    dense.flush();
    sparse.flush();
    return blocks;
  }

  private DenseBlock dense(StoredMembers members, int[] columns) {
    double[] cells = new double[columns.length * height];
    for (int j = 0; j < columns.length; j++) {
      for (int k = starts[columns[j]], end = starts[columns[j] + 1]; k < end; k++) {
        cells[j * height + rows[k]] = values[k];
      }
    }
    return new DenseBlock(members, height, cells);
  }

  private SparseBlock sparse(StoredMembers members, int[] columns) {
    int[] from = new int[columns.length + 1];
    for (int j = 0; j < columns.length; j++) {
      from[j + 1] = from[j] + starts[columns[j] + 1] - starts[columns[j]];
    }
    int[] ownRows = new int[from[columns.length]];
    double[] ownValues = new double[ownRows.length];
    for (int j = 0; j < columns.length; j++) {
      System.arraycopy(rows, starts[columns[j]], ownRows, from[j], from[j + 1] - from[j]);
      System.arraycopy(values, starts[columns[j]], ownValues, from[j], from[j + 1] - from[j]);
    }
    return new SparseBlock(members, height, from, ownRows, ownValues);
  }

  /** The units of a block that is not yet full. */
  private final class Pending {
    private final boolean isDense;
    private final @Nullable Groups groups;
    private final Bucket bucket;
    private final List<ColumnBlock> blocks;
    private IntStream.Builder columns = IntStream.builder();
    private IntStream.Builder unitStarts = IntStream.builder().add(0);
    private DoubleStream.Builder unitWeights = DoubleStream.builder();
    private int size;
    private long entries;

    Pending(boolean isDense, @Nullable Groups groups, Bucket bucket, List<ColumnBlock> blocks) {
      this.isDense = isDense;
      this.groups = groups;
      this.bucket = bucket;
      this.blocks = blocks;
    }

    void add(int from, int to, long unitEntries) {
      for (int column = from; column < to; column++) {
        columns.add(column);
      }
      size += to - from;
      entries += unitEntries;
      if (groups != null) {
        unitStarts.add(size);
        unitWeights.add(groups.weight(groups.groupOf(ids[from])));
      }
      boolean wholeTiles = size % ScanKernels.TILE_HEIGHT == 0 || groups != null || !isDense;
      if (entries >= BLOCK_ENTRIES && wholeTiles) {
        flush();
      }
    }

    void flush() {
      if (size == 0) {
        return;
      }
      int[] chosen = columns.build().toArray();
      StoredMembers members =
          new StoredMembers(
              IntStream.of(chosen).map(column -> ids[column]).toArray(),
              groups == null ? null : unitStarts.build().toArray(),
              groups == null ? null : unitWeights.build().toArray(),
              bucket);
      blocks.add(isDense ? dense(members, chosen) : sparse(members, chosen));
      columns = IntStream.builder();
      unitStarts = IntStream.builder().add(0);
      unitWeights = DoubleStream.builder();
      size = 0;
      entries = 0;
    }
  }
}

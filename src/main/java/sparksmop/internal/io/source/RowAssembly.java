package sparksmop.internal.io.source;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowFacts;

/** Shuffles loose entries into rows. The result does not depend on the order they came in. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class RowAssembly {
  /** A task holds about 30 bytes for each. */
  private static final int ENTRIES_PER_TASK = 1 << 21;

  private static final long NO_REPEAT = Long.MAX_VALUE;

  private final Plan plan;
  private final JavaRDD<long[]> shuffled;

  public RowAssembly(
      Reading reading, JavaRDD<long[]> entries, long count, RowFacts rows, int width) {
    long tasks = (count + rows.rows()) / ENTRIES_PER_TASK + 1;
    int rowsPerTask = (int) Math.max(1, (rows.rows() + tasks - 1) / tasks);
    this.plan = new Plan(reading.share(rows), rowsPerTask, width);
    this.shuffled =
        entries
            .flatMapToPair(batch -> byTask(batch, rowsPerTask))
            .partitionBy(new HashPartitioner(Math.max(0, rows.rows() - 1) / rowsPerTask + 1))
            .values();
  }

  /** Runs the shuffle, and gives the first place that has two entries. */
  public OptionalLong firstRepeat() {
    long first = shuffled.mapPartitionsWithIndex(plan::repeat, true).fold(NO_REPEAT, Math::min);
    return first == NO_REPEAT ? OptionalLong.empty() : OptionalLong.of(first);
  }

  /** The rows, once {@link #firstRepeat} has found nothing. */
  public JavaRDD<RowBlock> blocks() {
    return shuffled.mapPartitionsWithIndex(plan::blocks, true);
  }

  private static Iterator<Tuple2<Integer, long[]>> byTask(long[] batch, int rowsPerTask) {
    Map<Integer, EntryBatcher> parts = new HashMap<>();
    EntryBatcher.visit(
        batch,
        (row, column, value) ->
            parts
                .computeIfAbsent(row / rowsPerTask, task -> new EntryBatcher())
                .add(row, column, value));
    return parts.entrySet().stream()
        .map(part -> new Tuple2<Integer, long[]>(part.getKey(), part.getValue().take()))
        .iterator();
  }

  private record Plan(Broadcast<RowFacts> rows, int rowsPerTask, int width)
      implements Serializable {

    Iterator<RowBlock> blocks(Integer task, Iterator<long[]> batches) {
      return new Share(this, task, batches).blocks();
    }

    Iterator<Long> repeat(Integer task, Iterator<long[]> batches) {
      Share share = new Share(this, task, batches);
      share.blocks().forEachRemaining(block -> {});
      return List.of(share.repeat).iterator();
    }
  }

  /** One task's rows, sorted by counting. */
  private static final class Share {
    private final RowFacts facts;
    private final RowBlockBuilder builder;
    private final int firstRow;
    private final int[] starts;
    private final int[] columns;
    private final double[] values;
    private int done;
    private long repeat = NO_REPEAT;

    Share(Plan plan, int task, Iterator<long[]> batches) {
      facts = plan.rows().value();
      builder = new RowBlockBuilder(plan.width());
      firstRow = task * plan.rowsPerTask();
      starts = new int[Math.min(plan.rowsPerTask(), facts.rows() - firstRow) + 1];
      List<long[]> all = new ArrayList<>();
      batches.forEachRemaining(all::add);
      for (long[] batch : all) {
        EntryBatcher.visit(batch, (row, column, value) -> starts[row - firstRow + 1]++);
      }
      for (int row = 1; row < starts.length; row++) {
        starts[row] += starts[row - 1];
      }
      int[] next = starts.clone();
      columns = new int[starts[starts.length - 1]];
      values = new double[columns.length];
      for (long[] batch : all) {
        EntryBatcher.visit(
            batch,
            (row, column, value) -> {
              int at = next[row - firstRow]++;
              columns[at] = column;
              values[at] = value;
            });
      }
    }

    Iterator<RowBlock> blocks() {
      return builder.filledBy(this::addRow);
    }

    private boolean addRow() {
      if (done == starts.length - 1) {
        return false;
      }
      for (int entry = starts[done]; entry < starts[done + 1]; entry++) {
        builder.add(columns[entry], values[entry]);
      }
      int row = firstRow + done++;
      builder.facts().copy(facts, row);
      int repeated = builder.endRow();
      if (repeated >= 0) {
        repeat = EntryBatcher.place(row, repeated);
      }
      return repeated < 0;
    }
  }
}

package sparksmop.internal.spark;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.placement.DistributedBlocks;
import sparksmop.internal.spark.placement.PlacedBlocks;
import sparksmop.internal.spark.wire.SerializedValue;

/** The blocks that a shuffle makes of the input's rows, in the order of their first reading. */
final class TransposedRows implements DistributedBlocks {
  /** An input that deals its rows anew this often within one job will never settle. */
  private static final int RELOADS = 2;

  private final Rows rows;
  private final Limits limits;
  private final Transposition transposition;
  private final int partitions;

  /** The hashes of all rows, in the order that the matrix has them. */
  private final long[] order;

  private PlacedBlocks blocks;

  /**
   * Plans the transposition, which the first job carries out.
   *
   * @param parts the summary of each partition of the cache
   */
  TransposedRows(
      Rows rows,
      RowCache cache,
      List<RowSummary> parts,
      Limits limits,
      Transposition transposition,
      int partitions) {
    this.rows = rows;
    this.limits = limits;
    this.transposition = transposition;
    this.partitions = partitions;
    order = RowSummary.concat(parts).hashes();
    blocks = transpose(cache, parts);
  }

  @Override
  public long load() {
    return recovering(() -> blocks.load());
  }

  @Override
  public <R> List<R> run(
      String name, int mostTasks, IntFunction<Task<ColumnBlock>> task, Function<byte[], R> read) {
    return recovering(() -> blocks.run(name, mostTasks, task, read));
  }

  @Override
  public void close() {
    blocks.close();
  }

  private PlacedBlocks transpose(RowCache cache, List<RowSummary> parts) {
    RowMatcher matcher = new RowMatcher(order);
    long[][] hashes = parts.stream().map(RowSummary::hashes).toArray(long[][]::new);
    int[][] numbers = new int[hashes.length][];
    Arrays.setAll(
        numbers, part -> Arrays.stream(hashes[part]).mapToInt(matcher::placeOf).toArray());
    matcher.checkComplete();
    int width = parts.stream().mapToInt(RowSummary::width).max().orElseThrow();
    SparkContext context = cache.packed().context();
    Broadcast<SerializedValue<CutRdd.Plan>> plan =
        SerializedValue.broadcast(context, new CutRdd.Plan(transposition, width, hashes, numbers));
    return PlacedBlocks.cached(
        ColumnRdd.of(cache.packed(), plan, transposition.buckets(), partitions),
        "transpose to columns",
        () -> Cleanup.release(context, plan));
  }

  /**
   * Where a recomputed partition holds other rows than before, they may only have moved between
   * partitions. A new transposition then gives each its old number, or finds that they did change.
   */
  private <R> R recovering(Supplier<R> job) {
    for (int reloads = 0; ; reloads++) {
      try {
        if (reloads > 0) {
          reload();
        }
        return job.get();
      } catch (Exception e) {
        InputChangedException changed =
            SparkFailures.find(e, InputChangedException.class).orElse(null);
        if (changed == null) {
          throw e;
        }
        if (rows.stableOrder() || reloads == RELOADS) {
          throw changed;
        }
      }
    }
  }

  private void reload() {
    try (RowCache cache = new RowCache(rows)) {
      List<RowSummary> parts = cache.summarize(transposition.layout().polyDegree(), limits);
      PlacedBlocks stale = blocks;
      blocks = transpose(cache, parts);
      stale.close();
      blocks.load();
    }
  }
}

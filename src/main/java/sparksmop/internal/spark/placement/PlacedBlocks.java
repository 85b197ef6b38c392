package sparksmop.internal.spark.placement;

import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.Jobs;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.placement.PlacedRdd.Assignment;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.Unpacker;

/**
 * Any RDD of blocks, kept spread over the executors as they come and go. Before each job it asks
 * Spark where the partitions are and makes a {@link Placement}. The job has at most one task for
 * each slot, however many partitions there are, so every task starts at once where its blocks are.
 */
public final class PlacedBlocks implements DistributedBlocks {
  /** An executor that is busy with other work never takes its share, so the tries are counted. */
  private static final int REBALANCES_PER_CHANGE = 2;

  private final RDD<ColumnBlock> blocks;
  private final String loadName;
  private final int mostPerTask;
  private final Runnable onClose;
  private long[] sizes = new long[0];
  private List<Executor> executors = List.of();
  private int rebalancesLeft;

  private PlacedBlocks(
      RDD<ColumnBlock> blocks, String loadName, int mostPerTask, Runnable onClose) {
    this.blocks = blocks;
    this.loadName = loadName;
    this.mostPerTask = mostPerTask;
    this.onClose = onClose;
  }

  /** Blocks that are computed once, by a job of this name, and cached until closed. */
  public static PlacedBlocks cached(RDD<ColumnBlock> blocks, String loadName, Runnable onClose) {
    blocks.setName("SMOP columns").persist(StorageLevel.MEMORY_AND_DISK());
    return new PlacedBlocks(blocks, loadName, Integer.MAX_VALUE, onClose);
  }

  /**
   * Blocks that every job computes anew.
   *
   * @param mostPerTask partitions; beyond that tasks queue, and dynamic allocation adds executors
   */
  public static PlacedBlocks computed(RDD<ColumnBlock> blocks, int mostPerTask, Runnable onClose) {
    return new PlacedBlocks(blocks, "measure the columns", mostPerTask, onClose);
  }

  /** Has a task for each partition, since it is a queue that makes a cluster grow. */
  @Override
  public long load() {
    Partition[] partitions = SparkFailures.unwrapping(blocks::partitions);
    int[] homes = SparkFailures.unwrapping(this::place);
    List<Assignment> tasks =
        IntStream.range(0, homes.length)
            .mapToObj(k -> new Assignment(k, new Partition[] {partitions[k]}, location(homes[k])))
            .toList();
    sizes =
        Jobs.run(
                new PlacedRdd(blocks, tasks),
                loadName,
                new Measure(),
                bytes -> new Unpacker(bytes).nextLongs()[0])
            .stream()
            .mapToLong(Long::longValue)
            .toArray();
    return Arrays.stream(sizes).sum();
  }

  @Override
  public <R> List<R> run(
      String name, int mostTasks, IntFunction<Task<ColumnBlock>> task, Function<byte[], R> read) {
    List<Assignment> tasks = assign(SparkFailures.unwrapping(this::place), mostTasks);
    return Jobs.run(new PlacedRdd(blocks, tasks), name, task.apply(tasks.size()), read);
  }

  @Override
  public void close() {
    try {
      if (isCached()) {
        Cleanup.release(blocks);
      }
    } finally {
      onClose.run();
    }
  }

  /** The executor of each partition, having dropped those that are cached on another. */
  private int[] place() {
    List<Executor> now = Executor.all(blocks.context());
    if (!now.equals(executors)) {
      executors = now;
      rebalancesLeft = REBALANCES_PER_CHANGE;
    }
    int count = blocks.getNumPartitions();
    if (executors.isEmpty()) {
      return IntStream.generate(() -> Placement.NOWHERE).limit(count).toArray();
    }
    List<List<String>> holders =
        isCached() && !blocks.context().isLocal()
            ? CacheLocations.of(blocks)
            : Collections.nCopies(count, List.of());
    Placement placement =
        new Placement(
            executors.stream().mapToInt(Executor::slots).toArray(),
            IntStream.range(0, count).mapToLong(k -> k < sizes.length ? sizes[k] + 1 : 1).toArray(),
            firstUsable(holders));
    if (rebalancesLeft > 0 && placement.rebalance()) {
      rebalancesLeft--;
    }
    int[] homes = placement.homes();
    CacheLocations.drop(
        blocks,
        IntStream.range(0, count)
            .filter(k -> !holders.get(k).isEmpty())
            .filter(k -> !holders.get(k).contains(executors.get(homes[k]).id())));
    return homes;
  }

  private int[] firstUsable(List<List<String>> holders) {
    Map<String, Integer> indexOfId = new HashMap<>();
    executors.forEach(executor -> indexOfId.put(executor.id(), indexOfId.size()));
    return holders.stream()
        .mapToInt(
            ids ->
                ids.stream()
                    .mapToInt(id -> indexOfId.getOrDefault(id, Placement.NOWHERE))
                    .max()
                    .orElse(Placement.NOWHERE))
        .toArray();
  }

  /**
   * Deals each executor's partitions to whole waves of its slots, or to its share of fewer tasks.
   */
  private List<Assignment> assign(int[] homes, int mostTasks) {
    Map<Integer, List<Partition>> byExecutor =
        Arrays.stream(blocks.partitions())
            .collect(groupingBy(part -> homes[part.index()], TreeMap::new, Collectors.toList()));
    List<Assignment> tasks = new ArrayList<>();
    byExecutor.forEach(
        (executor, own) -> {
          int slots = executor == Placement.NOWHERE ? own.size() : executors.get(executor).slots();
          int waves = (int) Math.ceil((double) own.size() / slots / mostPerTask);
          long worthwhile = Math.max(Math.round((double) mostTasks * own.size() / homes.length), 1);
          int count = (int) Math.min(Math.min(waves * slots, own.size()), worthwhile);
          for (int first = 0; first < count; first++) {
            Partition[] dealt =
                IntStream.iterate(first, k -> k < own.size(), k -> k + count)
                    .mapToObj(own::get)
                    .toArray(Partition[]::new);
            tasks.add(new Assignment(tasks.size(), dealt, location(executor)));
          }
        });
    return tasks;
  }

  private @Nullable String location(int executor) {
    return executor == Placement.NOWHERE ? null : executors.get(executor).location();
  }

  private boolean isCached() {
    return blocks.getStorageLevel().isValid();
  }

  private static final class Measure extends Task<ColumnBlock> {
    private static final long serialVersionUID = 1L;

    @Override
    protected byte[] run(Iterator<ColumnBlock> partition) {
      long bytes = 0;
      while (partition.hasNext()) {
        bytes += partition.next().bytes();
      }
      return new Packer().putLongs(new long[] {bytes}).toBytes();
    }
  }
}

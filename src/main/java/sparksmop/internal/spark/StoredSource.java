package sparksmop.internal.spark;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.spark.job.CancelWatch;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.placement.DistributedBlocks;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.ObjectWire;
import sparksmop.internal.spark.wire.Unpacker;

/** A matrix that is stored by columns on the executors. */
final class StoredSource extends RddSource {
  /** The driver receives at most this many times the columns that it asked for. */
  private static final int SURPLUS = 4;

  /** This much of a list of winners is as good as all of it, and spares a second job. */
  private static final double ENOUGH = 0.75;

  private final Shape shape;
  private final long storedBytes;
  private final long maxCollectedBytes;
  private @Nullable ColumnSource collected;

  /** Whether the tasks' shares have fallen short, the sign of copies. */
  private boolean metCopies;

  /** Loads the blocks. If that fails, closing them is still up to the caller. */
  StoredSource(
      Shape shape,
      SparkContext context,
      DistributedBlocks blocks,
      CancelWatch watch,
      long maxCollectedBytes) {
    super(shape, context, blocks, watch);
    this.shape = shape;
    this.maxCollectedBytes = maxCollectedBytes;
    watch.check();
    storedBytes = blocks.load();
  }

  @Override
  public long storedBytes() {
    return storedBytes;
  }

  @Override
  public synchronized ColumnSource collectedIfSmall() {
    if (storedBytes >= maxCollectedBytes) {
      return this;
    }
    if (collected == null) {
      List<ColumnBlock> blocks =
          run(
                  "collect the columns",
                  1,
                  tasks -> new CollectBlocks(),
                  bytes -> (ColumnBlock[]) ObjectWire.fromBytes(bytes))
              .stream()
              .flatMap(Arrays::stream)
              .toList();
      collected = LocalSources.ofBlocks(shape, blocks, this::checkCancelled);
    }
    return collected;
  }

  @Override
  protected Map<Long, Column> find(long[] ids) {
    Map<Long, Column> found = new HashMap<>();
    fetchMissing(ids, found);
    return found;
  }

  /**
   * A task's share of the winners, which the hash spreads evenly, and a standard deviation more. It
   * is at least what the fullest task is likely to hold of the part of the list that must arrive,
   * by Bernstein's inequality. Where tasks hold copies of the same winners it is all that is
   * allowed. With very many tasks that would be too much, and the driver fetches the winners.
   */
  @Override
  int shipped(ScanRequest request, int tasks) {
    double share = (double) request.limit() / tasks;
    int allowed = (int) Math.min(SURPLUS * share, request.limit());
    double mean = ENOUGH * share;
    double fullest = mean + Math.sqrt(2 * mean * Math.log(tasks)) + Math.log(tasks) / 3;
    int fair =
        (int) Math.min(Math.ceil(Math.max(share + Math.sqrt(share), fullest)), request.limit());
    if (fair > allowed) {
      return 0;
    }
    return metCopies && request.distinct() ? allowed : fair;
  }

  @Override
  List<PartialScan> complete(List<PartialScan> findings, Map<Long, Column> arrived) {
    if (findings.stream()
        .allMatch(found -> found.within(arrived.keySet()).columns() >= ENOUGH * found.columns())) {
      return findings.stream().map(found -> found.within(arrived.keySet())).toList();
    }
    metCopies = true;
    fetchMissing(distinctIds(findings.stream()), arrived);
    return findings;
  }

  /** One job, unless a task has more to send than its share of the results. */
  private void fetchMissing(long[] ids, Map<Long, Column> found) {
    if (fetchWithin(this::taskBytes, ids, found)) {
      return;
    }
    // A single column exceeds a task's share, so a job asks for only as many as it may return.
    long each = FetchTask.mostBytes(rows());
    int step = (int) Math.max(1, Math.min(ids.length, jobBytes() / each));
    for (int from = 0; from < ids.length; from += step) {
      long[] some = Arrays.copyOfRange(ids, from, Math.min(ids.length, from + step));
      fetchWithin(tasks -> Math.max(each, taskBytes(1)), some, found);
    }
  }

  /** Runs jobs until all have arrived, or until one brings nothing. Returns whether all arrived. */
  private boolean fetchWithin(IntToLongFunction bytesOfTask, long[] ids, Map<Long, Column> found) {
    boolean complete = false;
    for (int before = -1; !complete && found.size() > before; ) {
      before = found.size();
      long[] missing = Arrays.stream(ids).filter(id -> !found.containsKey(id)).toArray();
      complete =
          missing.length == 0
              || !run(
                      "fetch " + missing.length + " columns",
                      1,
                      tasks -> new FetchTask(missing, bytesOfTask.applyAsLong(tasks)),
                      bytes -> {
                        Unpacker in = new Unpacker(bytes);
                        boolean all = in.nextFlag();
                        found.putAll(ColumnWire.columns(in));
                        return all;
                      })
                  .contains(false);
    }
    return complete;
  }

  private static final class CollectBlocks extends Task<ColumnBlock> {
    private static final long serialVersionUID = 1L;

    @Override
    protected byte[] run(Iterator<ColumnBlock> partition) {
      return ObjectWire.toBytes(Iterators.toList(partition).toArray(ColumnBlock[]::new));
    }
  }
}

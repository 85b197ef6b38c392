package sparksmop.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.scan.Factors;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.internal.spark.job.CancelWatch;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.placement.DistributedBlocks;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.ScanWire;
import sparksmop.internal.spark.wire.SerializedValue;
import sparksmop.internal.spark.wire.Unpacker;

/** A matrix whose blocks are an RDD. A pass is one job, however many requests it answers. */
abstract class RddSource extends ShapedSource {
  /** How many units the tasks of a pass may name in all: a few megabytes at the driver. */
  private static final int NAMED_UNITS = 1 << 17;

  /** A core multiplies so many sparse entries in the millisecond that a task costs the driver. */
  private static final double PRODUCTS_PER_TASK = 4e5;

  /** Up to this many tasks cost too little to be worth saving. */
  private static final int FEW_TASKS = 4;

  /** Well within the 64 MB that Kryo allows a task's result by default. */
  private static final long MOST_TASK_BYTES = 24 << 20;

  private final SparkContext context;
  private final double entries;
  private final DistributedBlocks blocks;
  private final CancelWatch watch;
  private final Set<RddScanner> scanners = ConcurrentHashMap.newKeySet();
  private boolean closed;
  private int passes;

  /** Takes over the blocks and the watch, to close them. */
  RddSource(Shape shape, SparkContext context, DistributedBlocks blocks, CancelWatch watch) {
    super(shape);
    this.context = context;
    entries = shape.entries();
    this.blocks = blocks;
    this.watch = watch;
  }

  /** How many columns each of so many tasks sends with its findings. */
  abstract int shipped(ScanRequest request, int tasks);

  /** The findings to return, after adding the columns that they lack to those that arrived. */
  abstract List<PartialScan> complete(List<PartialScan> findings, Map<Long, Column> arrived);

  @Override
  public final Scanner scanner(Scaling scaling) {
    RddScanner scanner =
        new RddScanner(
            scaling.isIdentity() ? null : SerializedValue.broadcast(context, Factors.of(scaling)));
    scanners.add(scanner);
    return scanner;
  }

  @Override
  public final synchronized List<ScanResult> scanTogether(
      List<Scanner> scannerOfEach, List<ScanRequest> requests) {
    if (requests.isEmpty()) {
      return List.of();
    }
    Map<Long, Column> columns = new HashMap<>();
    List<List<PartialScan>> byTask;
    try (ScanRequests sent = ScanRequests.send(context, requests)) {
      byTask =
          run(
              "scan " + ++passes,
              requests.stream().mapToInt(request -> request.residuals().length).sum(),
              tasks ->
                  new ScanTask(
                      sent, instructions(scannerOfEach, requests, tasks), taskBytes(tasks)),
              bytes -> {
                Unpacker in = new Unpacker(bytes);
                List<PartialScan> findings = in.nextList(ScanWire::findings);
                columns.putAll(ColumnWire.columns(in));
                return findings;
              });
    }
    List<PartialScan> merged = new ArrayList<>();
    for (ScanRequest request : requests) {
      int k = merged.size();
      merged.add(
          PartialScan.merge(byTask.stream().map(all -> all.get(k)).toList(), request.limit()));
    }
    return complete(merged, columns).stream().map(found -> result(found, columns)).toList();
  }

  @Override
  public final void checkCancelled() {
    super.checkCancelled();
    watch.check();
  }

  @Override
  public final void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (watch;
        blocks) {
      scanners.forEach(RddScanner::close);
    }
  }

  /**
   * Runs a job that reads the blocks about so many times, unless cancelled. With T tasks, the work
   * W takes W / T and the driver's scheduling c·T, so more than √(W / c) tasks would be slower.
   */
  final synchronized <R> List<R> run(
      String name, int readings, IntFunction<Task<ColumnBlock>> task, Function<byte[], R> read) {
    checkCancelled();
    watch.renew();
    int mostTasks = (int) Math.max(Math.sqrt(entries * readings / PRODUCTS_PER_TASK), FEW_TASKS);
    List<R> answers = blocks.run(name, mostTasks, task, read);
    checkCancelled();
    return answers;
  }

  /** The bytes of columns that a job may send, as Spark limits its results in all. */
  final long jobBytes() {
    long limit = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return limit == 0 ? Long.MAX_VALUE : limit / 2;
  }

  /** The same for each of so many tasks. */
  final long taskBytes(int tasks) {
    return Math.min(MOST_TASK_BYTES, jobBytes() / tasks);
  }

  /** The ids of all the candidates' columns, ascending and each once. */
  static long[] distinctIds(Stream<PartialScan> findings) {
    return findings
        .flatMapToLong(found -> Arrays.stream(found.ids()))
        .sorted()
        .distinct()
        .toArray();
  }

  private ScanTask.Instructions[] instructions(
      List<Scanner> scannerOfEach, List<ScanRequest> requests, int tasks) {
    ScanTask.Instructions[] all = new ScanTask.Instructions[requests.size()];
    for (int k = 0; k < all.length; k++) {
      int shipped = shipped(requests.get(k), tasks);
      int named =
          Math.min(
              requests.get(k).limit(), Math.max(NAMED_UNITS / tasks / all.length, shipped + 1));
      all[k] =
          new ScanTask.Instructions(((RddScanner) scannerOfEach.get(k)).factors, named, shipped);
    }
    return all;
  }

  private final class RddScanner implements Scanner {
    private final @Nullable Broadcast<SerializedValue<Factors>> factors;

    RddScanner(@Nullable Broadcast<SerializedValue<Factors>> factors) {
      this.factors = factors;
    }

    @Override
    public ScanResult scan(ScanRequest request) {
      return scanTogether(List.of(this), List.of(request)).get(0);
    }

    @Override
    public void close() {
      if (scanners.remove(this) && factors != null) {
        Cleanup.release(context, factors);
      }
    }
  }
}

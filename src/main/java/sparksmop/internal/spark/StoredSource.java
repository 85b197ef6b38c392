package sparksmop.internal.spark;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Unpacker;

/** A matrix that is stored by columns on the executors. */
final class StoredSource extends RddSource {
  /** An input that deals its rows anew this often within one job will never settle. */
  private static final int RELOADS = 2;

  /** The driver receives at most this many times the columns that it asked for. */
  private static final int SURPLUS = 4;

  private final Rows rows;
  private final Limits limits;
  private final Transposition transposition;
  private final long[] order;
  private CachedColumns columns;
  private long storedBytes;

  /** Whether shares have fallen short, the sign of copies. */
  private boolean metCopies;

  /** Plans the matrix from the first reading of the rows, which fixes their order. */
  StoredSource(Reading first, Transposition transposition, int partitions) {
    super(first.shape(), first.rows().blocks().context(), partitions);
    rows = first.rows();
    limits = first.limits();
    this.transposition = transposition;
    order = RowSummary.concat(first.parts()).hashes();
    columns = new CachedColumns(first.cache(), first.parts(), order, transposition, partitions);
  }

  /** The rows as they were first read, still cached. */
  record Reading(Rows rows, RowCache cache, List<RowSummary> parts, Shape shape, Limits limits) {}

  void load() {
    storedBytes = recovering(() -> columns.load());
  }

  @Override
  public long storedBytes() {
    return storedBytes;
  }

  @Override
  protected Map<Long, Column> find(long[] ids) {
    Map<Long, Column> found = new HashMap<>();
    fetchMissing(ids, found);
    return found;
  }

  @Override
  <R> List<R> run(String name, Task<ColumnBlock> task, Function<byte[], R> read) {
    return recovering(() -> columns.run(name, task, read));
  }

  /**
   * A partition's share of the winners, which the hash spreads evenly, and a standard deviation
   * more; or all that is allowed, where partitions hold copies of the same winners. With many
   * partitions even the shares would be too much, and the driver fetches the winners instead.
   */
  @Override
  int shipped(ScanRequest request) {
    double share = (double) request.limit() / partitions;
    int allowed = (int) Math.min(SURPLUS * share, request.limit());
    int fair = (int) Math.min(Math.ceil(share + Math.sqrt(share)), request.limit());
    if (fair > allowed) {
      return 0;
    }
    return metCopies && request.distinct() ? allowed : fair;
  }

  /** Most of the list is as good as all of it, and spares a second job. */
  @Override
  ScanResult complete(PartialScan findings, Map<Long, Column> arrived) {
    PartialScan held = findings.within(arrived.keySet());
    if (4L * held.columns() >= 3L * findings.columns()) {
      return result(held, arrived);
    }
    metCopies = true;
    fetchMissing(findings.ascendingIds(), arrived);
    return result(findings, arrived);
  }

  @Override
  void release() {
    columns.close();
  }

  private void fetchMissing(long[] ids, Map<Long, Column> found) {
    boolean complete = ids.length == 0;
    while (!complete) {
      long[] missing = Arrays.stream(ids).filter(id -> !found.containsKey(id)).toArray();
      List<Boolean> finished =
          run(
              "fetch " + missing.length + " columns",
              new FetchTask(missing),
              bytes -> {
                Unpacker in = new Unpacker(bytes);
                boolean all = in.nextFlag();
                found.putAll(ColumnWire.columns(in));
                return all;
              });
      complete = !finished.contains(false);
    }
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
      CachedColumns stale = columns;
      columns = new CachedColumns(cache, parts, order, transposition, partitions);
      stale.close();
      storedBytes = columns.load();
    }
  }
}

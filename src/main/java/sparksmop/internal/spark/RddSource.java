package sparksmop.internal.spark;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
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
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.ScanWire;
import sparksmop.internal.spark.wire.SerializedValue;
import sparksmop.internal.spark.wire.Unpacker;

/** A matrix whose blocks are an RDD, scanned by one job a pass. */
abstract class RddSource extends ShapedSource {
  /** How many units all partitions together may name: a few megabytes at the driver. */
  private static final int NAMED_UNITS = 1 << 17;

  final SparkContext context;
  final int partitions;
  private final Set<RddScanner> scanners = new HashSet<>();
  private boolean closed;
  private int scans;

  RddSource(Shape shape, SparkContext context, int partitions) {
    super(shape);
    this.context = context;
    this.partitions = partitions;
  }

  /** Runs a job on the blocks. */
  abstract <R> List<R> run(String name, Task<ColumnBlock> task, Function<byte[], R> read);

  /** How many columns each partition sends with its findings. */
  abstract int shipped(ScanRequest request);

  /** The result of a scan, given the columns that came with the findings. */
  abstract ScanResult complete(PartialScan findings, Map<Long, Column> columns);

  /** Frees the blocks. Called once. */
  abstract void release();

  @Override
  public final Scanner scanner(Scaling scaling) {
    RddScanner scanner =
        new RddScanner(
            scaling.isIdentity() ? null : SerializedValue.broadcast(context, Factors.of(scaling)));
    scanners.add(scanner);
    return scanner;
  }

  @Override
  public final void checkCancelled() {
    super.checkCancelled();
    if (context.isStopped()) {
      throw new CancellationException("the Spark context was stopped");
    }
  }

  @Override
  public final void close() {
    if (closed) {
      return;
    }
    closed = true;
    List.copyOf(scanners).forEach(RddScanner::close);
    release();
  }

  private final class RddScanner implements Scanner {
    private final @Nullable Broadcast<SerializedValue<Factors>> factors;

    RddScanner(@Nullable Broadcast<SerializedValue<Factors>> factors) {
      this.factors = factors;
    }

    @Override
    public ScanResult scan(ScanRequest request) {
      checkCancelled();
      int shipped = shipped(request);
      int ranked = Math.min(request.limit(), Math.max(NAMED_UNITS / partitions, shipped + 1));
      Map<Long, Column> columns = new HashMap<>();
      List<PartialScan> parts =
          run(
              "scan " + ++scans,
              new ScanTask(ScanWire.put(new Packer(), request).toBytes(), factors, ranked, shipped),
              bytes -> {
                Unpacker in = new Unpacker(bytes);
                PartialScan part = ScanWire.findings(in);
                columns.putAll(ColumnWire.columns(in));
                return part;
              });
      return complete(PartialScan.merge(parts, request.limit()), columns);
    }

    @Override
    public void close() {
      if (scanners.remove(this) && factors != null) {
        Cleanup.release(context, factors);
      }
    }
  }
}

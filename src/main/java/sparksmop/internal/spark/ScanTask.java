package sparksmop.internal.spark;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.scan.BlockScan;
import sparksmop.internal.matrix.scan.Factors;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.ScanWire;
import sparksmop.internal.spark.wire.SerializedValue;
import sparksmop.internal.spark.wire.Unpacker;

/** Scans a partition, and answers with its findings and the columns of the very best. */
final class ScanTask extends Task<ColumnBlock> {
  private static final long serialVersionUID = 1L;

  private final byte[] request;
  private final @Nullable Broadcast<SerializedValue<Factors>> factors;
  private final int ranked;
  private final int shipped;

  /**
   * The request travels in the job's own broadcast, so once to each executor.
   *
   * @param factors null where all are 1
   * @param ranked how many columns to name
   * @param shipped how many of those to send
   */
  ScanTask(
      byte[] request,
      @Nullable Broadcast<SerializedValue<Factors>> factors,
      int ranked,
      int shipped) {
    this.request = request;
    this.factors = factors;
    this.ranked = ranked;
    this.shipped = shipped;
  }

  @Override
  byte[] run(Iterator<ColumnBlock> partition) {
    BlockScan scan =
        new BlockScan(
            ScanWire.request(new Unpacker(request)),
            factors == null ? Factors.ones() : factors.value().open(),
            ranked);
    // Weak, so that blocks streamed from disk can go; the driver fetches what is then missing.
    List<Reference<ColumnBlock>> seen = new ArrayList<>();
    while (partition.hasNext()) {
      ColumnBlock block = partition.next();
      scan.add(block);
      if (shipped > 0) {
        seen.add(new WeakReference<>(block));
      }
    }
    PartialScan findings = scan.findings();
    List<ColumnBlock> blocks = seen.stream().map(Reference::get).filter(Objects::nonNull).toList();
    long[] ids = findings.reaching(shipped).ascendingIds();
    return ColumnWire.put(
            ScanWire.put(new Packer(), findings),
            FetchTask.copy(Iterators.toScala(blocks.iterator()), ids).columns())
        .toBytes();
  }
}

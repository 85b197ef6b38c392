package sparksmop.internal.spark;

import java.io.Serializable;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.scan.BlockScan;
import sparksmop.internal.matrix.scan.Factors;
import sparksmop.internal.matrix.scan.JointScan;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.ScanWire;
import sparksmop.internal.spark.wire.SerializedValue;

/**
 * Visits each of its blocks once for all the requests of a pass. It answers with the findings for
 * each request, and then with one copy of the columns of their very best units.
 */
final class ScanTask extends Task<ColumnBlock> {
  private static final long serialVersionUID = 1L;

  /**
   * How to answer one request.
   *
   * @param factors null where all are 1
   * @param named how many columns to name
   * @param shipped how many of those to send
   */
  record Instructions(@Nullable Broadcast<SerializedValue<Factors>> factors, int named, int shipped)
      implements Serializable {

    BlockScan start(ScanRequest request) {
      return new BlockScan(
          request, factors == null ? Factors.ones() : factors.value().open(), named);
    }
  }

  private final ScanRequests requests;
  private final Instructions[] instructions;

  private final long mostBytes;

  ScanTask(ScanRequests requests, Instructions[] instructions, long mostBytes) {
    this.mostBytes = mostBytes;
    this.requests = requests;
    this.instructions = instructions;
  }

  @Override
  protected byte[] run(Iterator<ColumnBlock> partition) {
    List<ScanRequest> opened = requests.open();
    BlockScan[] scans = new BlockScan[instructions.length];
    Arrays.setAll(scans, k -> instructions[k].start(opened.get(k)));
    JointScan joint = new JointScan(List.of(scans));
    boolean ships = Arrays.stream(instructions).anyMatch(one -> one.shipped > 0);
    // Weak, so that blocks streamed from disk can go; the driver fetches what is then missing.
    List<Reference<ColumnBlock>> seen = new ArrayList<>();
    while (partition.hasNext()) {
      ColumnBlock block = partition.next();
      joint.add(block);
      if (ships) {
        seen.add(new WeakReference<>(block));
      }
    }
    List<PartialScan> findings = joint.findings();
    Packer out = new Packer().putInt(findings.size());
    findings.forEach(found -> ScanWire.put(out, found));
    long[] ids =
        RddSource.distinctIds(
            IntStream.range(0, scans.length)
                .mapToObj(k -> findings.get(k).reaching(instructions[k].shipped)));
    List<ColumnBlock> blocks = seen.stream().map(Reference::get).filter(Objects::nonNull).toList();
    FetchTask.Copies copies = FetchTask.copy(Iterators.toScala(blocks.iterator()), ids, mostBytes);
    return ColumnWire.put(out, copies.columns()).toBytes();
  }
}

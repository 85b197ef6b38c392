package sparksmop.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import scala.runtime.AbstractFunction1;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.Jobs;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.RowWire;
import sparksmop.internal.spark.wire.Unpacker;

/** The input, parsed once and cached as bytes until closed. Its RDD stays good for recomputing. */
final class RowCache implements AutoCloseable {
  /** Spark writes an RDD with this tag through Kryo, which holds on to nothing that it wrote. */
  static final ClassTag<byte[]> BYTES = ClassTag.apply(byte[].class);

  private final boolean sameWidth;
  private final RDD<byte[]> packed;

  RowCache(Rows rows) {
    sameWidth = rows.sameWidth();
    packed = rows.blocks().rdd().map(new Pack(), BYTES).setName("SMOP rows");
    packed.persist(StorageLevel.MEMORY_AND_DISK());
  }

  RDD<byte[]> packed() {
    return packed;
  }

  /** The summary of each partition. */
  List<RowSummary> summarize(int polyDegree, Limits limits) {
    AtomicLong rows = new AtomicLong();
    List<RowSummary> parts =
        Jobs.run(
            packed,
            "read the rows",
            new Summarize(polyDegree, limits),
            bytes -> {
              RowSummary part = RowWire.rowSummary(new Unpacker(bytes));
              limits.checkRows(rows.addAndGet(part.rows()));
              return part;
            });
    if (sameWidth) {
      Rows.requireOneWidth(
          parts.stream()
              .filter(part -> part.rows() > 0)
              .mapToInt(RowSummary::width)
              .summaryStatistics());
    }
    return parts;
  }

  /** Every row, for an input that is known to be small. */
  List<RowBlock> collect() {
    return Jobs.run(
            packed,
            "collect the rows to expand",
            new Collect(),
            bytes -> new Unpacker(bytes).nextList(RowWire::rowBlock))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  @Override
  public void close() {
    Cleanup.release(packed);
  }

  static RowBlock unpack(byte[] bytes) {
    return RowWire.rowBlock(new Unpacker(bytes));
  }

  private static final class Pack extends AbstractFunction1<RowBlock, byte[]>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[] apply(RowBlock block) {
      return RowWire.put(new Packer(), block).toBytes();
    }
  }

  private static final class Summarize extends Task<byte[]> {
    private static final long serialVersionUID = 1L;

    private final int polyDegree;
    private final Limits limits;

    Summarize(int polyDegree, Limits limits) {
      this.polyDegree = polyDegree;
      this.limits = limits;
    }

    @Override
    protected byte[] run(Iterator<byte[]> partition) {
      List<RowSummary> parts = new ArrayList<>();
      long rows = 0;
      while (partition.hasNext()) {
        RowBlock block = unpack(partition.next());
        rows += block.rows();
        limits.checkRows(rows);
        parts.add(RowSummary.of(block, polyDegree));
      }
      return RowWire.put(new Packer(), RowSummary.concat(parts)).toBytes();
    }
  }

  private static final class Collect extends Task<byte[]> {
    private static final long serialVersionUID = 1L;

    @Override
    protected byte[] run(Iterator<byte[]> partition) {
      List<RowBlock> blocks = new ArrayList<>();
      while (partition.hasNext()) {
        blocks.add(unpack(partition.next()));
      }
      Packer out = new Packer().putInt(blocks.size());
      blocks.forEach(block -> RowWire.put(out, block));
      return out.toBytes();
    }
  }
}

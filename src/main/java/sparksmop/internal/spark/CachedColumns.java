package sparksmop.internal.spark;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.collection.Iterator;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.Jobs;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.SerializedValue;
import sparksmop.internal.spark.wire.Unpacker;

/** One transposition of the input, cached until closed. */
final class CachedColumns implements AutoCloseable {
  private final Broadcast<SerializedValue<CutRdd.Plan>> plan;
  private final ColumnRdd blocks;

  /**
   * Plans the transposition, which the first job carries out.
   *
   * @param parts the summary of each partition of the rows
   * @param order the hashes of all rows, in the order that the matrix has them
   */
  CachedColumns(
      RowCache rows,
      List<RowSummary> parts,
      long[] order,
      Transposition transposition,
      int partitions) {
    RowMatcher matcher = new RowMatcher(order);
    long[][] hashes = parts.stream().map(RowSummary::hashes).toArray(long[][]::new);
    int[][] numbers = new int[hashes.length][];
    Arrays.setAll(
        numbers, part -> Arrays.stream(hashes[part]).mapToInt(matcher::placeOf).toArray());
    matcher.checkComplete();
    int width = parts.stream().mapToInt(RowSummary::width).max().orElseThrow();
    plan =
        SerializedValue.broadcast(
            rows.packed().context(), new CutRdd.Plan(transposition, width, hashes, numbers));
    blocks = ColumnRdd.of(rows.packed(), plan, transposition.buckets(), partitions);
    blocks.setName("SMOP columns").persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Fills the cache, and returns the bytes that a scan reads. */
  long load() {
    return run("transpose to columns", new Measure(), bytes -> new Unpacker(bytes).nextLongs()[0])
        .stream()
        .mapToLong(Long::longValue)
        .sum();
  }

  <R> List<R> run(String name, Task<ColumnBlock> task, Function<byte[], R> read) {
    return Jobs.run(blocks, name, task, read);
  }

  @Override
  public void close() {
    Cleanup.release(blocks);
    Cleanup.release(blocks.context(), plan);
  }

  private static final class Measure extends Task<ColumnBlock> {
    private static final long serialVersionUID = 1L;

    @Override
    byte[] run(Iterator<ColumnBlock> partition) {
      long bytes = 0;
      while (partition.hasNext()) {
        bytes += partition.next().bytes();
      }
      return new Packer().putLongs(new long[] {bytes}).toBytes();
    }
  }
}

package sparksmop.internal.spark;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.Jobs;
import sparksmop.internal.spark.wire.SerializedValue;

/**
 * Polynomial columns that executors scan tile by tile, and of which the driver makes the chosen.
 */
final class TileSource extends RddSource {
  private final Tiling tiling;
  private final Broadcast<SerializedValue<Tiling>> broadcast;
  private final TileRdd tiles;

  TileSource(Shape shape, SparkContext context, Tiling tiling, int partitions) {
    super(shape, context, partitions);
    this.tiling = tiling;
    broadcast = SerializedValue.broadcast(context, tiling);
    tiles = new TileRdd(context, broadcast, partitions);
  }

  @Override
  public long storedBytes() {
    return tiling.storedBytes();
  }

  @Override
  protected Map<Long, Column> find(long[] ids) {
    return tiling.find(ids);
  }

  @Override
  <R> List<R> run(String name, Task<ColumnBlock> task, Function<byte[], R> read) {
    return Jobs.run(tiles, name, task, read);
  }

  @Override
  int shipped(ScanRequest request) {
    return 0;
  }

  @Override
  ScanResult complete(PartialScan findings, Map<Long, Column> columns) {
    return result(findings, find(findings.ascendingIds()));
  }

  @Override
  void release() {
    Cleanup.release(context, broadcast);
  }
}

package sparksmop.internal.spark;

import java.util.List;
import java.util.Map;
import org.apache.spark.SparkContext;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.spark.job.CancelWatch;
import sparksmop.internal.spark.placement.DistributedBlocks;

/** Polynomial columns: executors scan them tile by tile, and the driver computes the chosen. */
final class TileSource extends RddSource {
  private final Tiling tiling;

  TileSource(
      Shape shape,
      SparkContext context,
      DistributedBlocks tiles,
      CancelWatch watch,
      Tiling tiling) {
    super(shape, context, tiles, watch);
    this.tiling = tiling;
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
  int shipped(ScanRequest request, int tasks) {
    return 0;
  }

  @Override
  List<PartialScan> complete(List<PartialScan> findings, Map<Long, Column> arrived) {
    arrived.putAll(find(distinctIds(findings.stream())));
    return findings;
  }
}

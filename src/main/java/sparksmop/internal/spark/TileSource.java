package sparksmop.internal.spark;

import java.util.List;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.poly.Expansion;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.matrix.scan.PartialScan;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.spark.job.CancelWatch;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.placement.DistributedBlocks;
import sparksmop.internal.spark.placement.PlacedBlocks;
import sparksmop.internal.spark.wire.SerializedValue;

/** Polynomial columns: executors scan them tile by tile, and the driver computes the chosen. */
final class TileSource extends RddSource {
  private final Tiling tiling;
  private @Nullable ColumnSource local;

  private TileSource(
      Shape shape,
      SparkContext context,
      DistributedBlocks tiles,
      CancelWatch watch,
      Tiling tiling) {
    super(shape, context, tiles, watch);
    this.tiling = tiling;
  }

  static TileSource open(
      SparkContext context, Shape shape, Expansion expansion, Layout layout, CancelWatch watch) {
    SparkSettings settings = new SparkSettings(context);
    double cells = (double) shape.rows() * shape.columns();
    boolean small = Double.BYTES * cells < settings.maxCollectedBytes();
    int partitions = settings.partitionsForTiles(shape);
    Tiling tiling = new Tiling(expansion, layout, partitions);
    Broadcast<SerializedValue<Tiling>> broadcast = SerializedValue.broadcast(context, tiling);
    DistributedBlocks tiles =
        PlacedBlocks.computed(
            new TileRdd(context, broadcast, partitions),
            (int) Math.max(partitions * SparkSettings.MOST_CELLS / cells, 1),
            () -> Cleanup.release(context, broadcast));
    TileSource source = new TileSource(shape, context, tiles, watch, tiling);
    if (small) {
      source.local = LocalSources.ofExpansion(shape, expansion, layout, source::checkCancelled);
    }
    return source;
  }

  @Override
  public ColumnSource collectedIfSmall() {
    return local == null ? this : local;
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

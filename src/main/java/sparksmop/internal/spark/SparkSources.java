package sparksmop.internal.spark;

import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.poly.Expansion;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.internal.spark.job.CancelWatch;
import sparksmop.internal.spark.placement.DistributedBlocks;
import sparksmop.internal.spark.placement.PlacedBlocks;

/** Loads a matrix onto the executors. Nothing stays cached if that throws. */
public final class SparkSources {
  private SparkSources() {}

  /** Reads the rows once and leaves only the columns cached. */
  public static ShapedSource open(Rows rows, Layout layout) {
    CancelWatch watch = new CancelWatch(rows.blocks().context());
    return undoingOnFailure(watch::close, () -> open(rows, layout, watch));
  }

  /**
   * Caches blocks that are already by columns, spread evenly over the executors.
   *
   * @param blocks not persisted, and the same whenever a partition is computed
   * @param onClose frees what computing the blocks needs
   */
  public static ShapedSource ofBlocks(Shape shape, RDD<ColumnBlock> blocks, Runnable onClose) {
    SparkContext context = blocks.context();
    CancelWatch watch = new CancelWatch(context);
    return undoingOnFailure(
        watch::close,
        () ->
            stored(
                shape, context, PlacedBlocks.cached(blocks, "read the columns", onClose), watch));
  }

  /** Into how many partitions of about equal size to cut blocks of so many bytes. */
  public static int partitions(SparkContext context, double storedBytes) {
    return new SparkSettings(context).partitionsForBytes(storedBytes);
  }

  public static Limits limits(SparkContext context) {
    return new SparkSettings(context).limits();
  }

  private static ShapedSource open(Rows rows, Layout layout, CancelWatch watch) {
    SparkContext context = rows.blocks().context();
    int degree = layout.polyDegree();
    rows.phrases().refuseExpansion(degree);
    try (RowCache cache = new RowCache(rows)) {
      List<RowSummary> parts = cache.summarize(degree, limits(context));
      // Read again: executors that were starting have had time to register.
      Limits limits = limits(context);
      Shape shape = Shape.of(RowSummary.concat(parts), layout, limits).with(rows.phrases());
      if (Expansion.suits(shape, layout, limits)) {
        return tiled(context, cache.collect(), layout, limits, watch);
      }
      if (degree > 0) {
        shape.checkStoredExpansion(limits);
      }
      int partitions = partitions(context, shape.storedBytes());
      Transposition transposition = Transposition.of(shape, layout, partitions);
      return stored(
          shape,
          context,
          new TransposedRows(rows, cache, parts, limits, transposition, partitions),
          watch);
    }
  }

  private static ShapedSource stored(
      Shape shape, SparkContext context, DistributedBlocks blocks, CancelWatch watch) {
    return undoingOnFailure(
        blocks::close,
        () ->
            new StoredSource(
                shape, context, blocks, watch, new SparkSettings(context).maxCollectedBytes()));
  }

  /** Labels and entries come from the one collected copy, so no recomputation can part them. */
  private static TileSource tiled(
      SparkContext context, List<RowBlock> rows, Layout layout, Limits limits, CancelWatch watch) {
    Shape shape = Shape.of(RowSummary.of(rows, layout.polyDegree()), layout, limits);
    Expansion expansion = Expansion.of(rows, shape, layout.polyDegree(), limits);
    return TileSource.open(context, shape, expansion, layout, watch);
  }

  private static ShapedSource undoingOnFailure(Runnable undo, Supplier<ShapedSource> open) {
    try {
      return open.get();
    } catch (Throwable failure) {
      undo.run();
      throw failure;
    }
  }
}

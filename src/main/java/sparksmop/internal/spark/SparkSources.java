package sparksmop.internal.spark;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.Iterator;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Limit;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.poly.Expansion;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.matrix.source.ShapedSource;

/** Loads a matrix onto the executors. */
public final class SparkSources {
  /** A task's fixed cost is about that of scanning the smaller size, and is lost in the larger. */
  private static final double FEWEST_BYTES = 1 << 20;

  private static final double MOST_BYTES = 1 << 28;

  /** The same for the cells of a matrix product. The larger number is some seconds of work. */
  private static final double FEWEST_CELLS = 1 << 21;

  private static final double MOST_CELLS = 1e11;

  /** An expansion may spill until it is this many times the size of the executors' caches. */
  private static final int SPILL = 16;

  /** Spark's own bound for its sort-based shuffle is far above any useful number. */
  private static final int MOST_PARTITIONS = 1 << 20;

  private SparkSources() {}

  /** Reads the rows once and leaves only the columns cached. Nothing stays cached if it throws. */
  public static ShapedSource open(Rows rows, Layout layout) {
    SparkContext context = rows.blocks().context();
    Function<String, @Nullable String> settings = settings(context);
    int degree = layout.polyDegree();
    try (RowCache cache = new RowCache(rows)) {
      List<RowSummary> parts = cache.summarize(degree, limits(context, settings));
      // Read again: executors that were starting have had time to register.
      Limits limits = limits(context, settings);
      Shape shape = Shape.of(RowSummary.concat(parts), layout, limits);
      if (Expansion.suits(shape, layout, limits)) {
        double cells = (double) shape.rows() * shape.columns();
        int partitions = partitions(context, settings, cells / FEWEST_CELLS, cells / MOST_CELLS);
        return tiled(context, cache.collect(), layout, limits, partitions);
      }
      if (degree > 0) {
        shape.checkStoredExpansion(limits);
      }
      double bytes = shape.storedBytes();
      int partitions = partitions(context, settings, bytes / FEWEST_BYTES, bytes / MOST_BYTES);
      StoredSource source =
          new StoredSource(
              new StoredSource.Reading(rows, cache, parts, shape, limits),
              Transposition.of(shape, layout, partitions),
              partitions);
      try {
        source.load();
        return source;
      } catch (Throwable failure) {
        source.close();
        throw failure;
      }
    }
  }

  /** Labels and entries come from the one collected copy, so no recomputation can part them. */
  private static TileSource tiled(
      SparkContext context, List<RowBlock> blocks, Layout layout, Limits limits, int partitions) {
    Shape shape = Shape.of(RowSummary.of(blocks, layout.polyDegree()), layout, limits);
    Expansion expansion = Expansion.of(blocks, shape, layout.polyDegree(), limits);
    return new TileSource(shape, context, new Tiling(expansion, layout, partitions), partitions);
  }

  /** One for each core, but no more than are worth a task, or whole waves of those needed. */
  private static int partitions(
      SparkContext context,
      Function<String, @Nullable String> settings,
      double worthwhile,
      double needed) {
    int cores = context.defaultParallelism();
    double chosen = Math.min(Math.ceil(worthwhile), cores * Math.ceil(needed / cores));
    long set = Limit.read(settings, "spark.smop.partitions", (long) Math.max(chosen, 1)).value();
    return (int) Math.min(set, MOST_PARTITIONS);
  }

  private static Limits limits(SparkContext context, Function<String, @Nullable String> settings) {
    long storage = 0;
    Iterator<Tuple2<Object, Object>> memories = context.getExecutorMemoryStatus().valuesIterator();
    while (memories.hasNext()) {
      storage += (Long) memories.next()._1();
    }
    return Limits.read(settings, context.defaultParallelism(), SPILL * storage);
  }

  /** The session's settings, which a notebook can change, and then the context's. */
  private static Function<String, @Nullable String> settings(SparkContext context) {
    Option<SparkSession> active = SparkSession.getActiveSession();
    Option<SparkSession> session = active.isDefined() ? active : SparkSession.getDefaultSession();
    return key -> {
      Option<String> set =
          session.isDefined() ? session.get().conf().getOption(key) : Option.empty();
      return set.isDefined() ? set.get() : context.getConf().get(key, null);
    };
  }
}

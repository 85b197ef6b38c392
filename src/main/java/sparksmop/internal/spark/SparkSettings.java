package sparksmop.internal.spark;

import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.Iterator;
import sparksmop.internal.matrix.Limit;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.spark.placement.Executor;

/** The spark.smop settings, and their defaults for the cluster as it is now. */
final class SparkSettings {
  /** A task's fixed cost is about that of scanning the smaller size, and is lost in the larger. */
  private static final double FEWEST_BYTES = 1 << 20;

  private static final double MOST_BYTES = 1 << 28;

  /** The same for the cells of a matrix product. The larger number is some seconds of work. */
  private static final double FEWEST_CELLS = 1 << 21;

  static final double MOST_CELLS = 1e11;

  /** A narrower tile makes too little use of the table of suffixes that it reads. */
  private static final double FEWEST_TILE_COLUMNS = 1 << 16;

  /** A cluster's task takes several partitions, so they may be this much smaller. */
  private static final int FINER_ON_A_CLUSTER = 4;

  /** Enough to share with executors that come later, and few enough to shuffle quickly. */
  private static final int FEWEST_ON_A_CLUSTER = 64;

  /** Spark's own bound for its sort-based shuffle is far above any useful number. */
  private static final int MOST_PARTITIONS = 1 << 20;

  /** An expansion may spill until it is this many times the size of the executors' caches. */
  private static final int SPILL = 16;

  /** Collecting this much takes about as long as a few empty jobs. */
  private static final long COLLECTED_BYTES = 8 << 20;

  private final SparkContext context;

  SparkSettings(SparkContext context) {
    this.context = context;
  }

  int partitionsForBytes(double bytes) {
    double worthwhile = bytes / FEWEST_BYTES;
    return partitions(bytes / MOST_BYTES, worthwhile, FINER_ON_A_CLUSTER * worthwhile);
  }

  int partitionsForTiles(Shape shape) {
    double cells = (double) shape.rows() * shape.columns();
    double worthwhile = cells / FEWEST_CELLS;
    return partitions(
        cells / MOST_CELLS,
        worthwhile,
        Math.min(worthwhile, shape.columns() / FEWEST_TILE_COLUMNS));
  }

  Limits limits() {
    long storage = 0;
    Iterator<Tuple2<Object, Object>> memories = context.getExecutorMemoryStatus().valuesIterator();
    while (memories.hasNext()) {
      storage += (Long) memories.next()._1();
    }
    return Limits.read(this::get, context.defaultParallelism(), SPILL * storage);
  }

  /** A matrix below this size may be scanned on the driver. */
  long maxCollectedBytes() {
    String key = "spark.smop.maxCollectedBytes";
    String text = get(key);
    boolean off = text != null && text.strip().equals("0");
    return off ? 0 : Limit.read(this::get, key, COLLECTED_BYTES).value();
  }

  /**
   * The same number for each core, if there is enough to go round.
   *
   * @param needed to keep each small enough
   * @param worthwhile as tasks of their own
   * @param finest as parts of a task, which a cluster can move between executors
   */
  private int partitions(double needed, double worthwhile, double finest) {
    int cores = Math.max(Executor.all(context).stream().mapToInt(Executor::slots).sum(), 1);
    double movable =
        context.isLocal() ? 0 : Math.min(finest, Math.max(2 * cores, FEWEST_ON_A_CLUSTER));
    double wanted = Math.max(Math.max(needed, movable), Math.min(worthwhile, cores));
    long chosen =
        (long)
            (wanted < cores ? Math.max(Math.ceil(wanted), 1) : cores * Math.ceil(wanted / cores));
    long set = Limit.read(this::get, "spark.smop.partitions", chosen).value();
    return (int) Math.min(set, MOST_PARTITIONS);
  }

  /** The session's setting, which a notebook can change, or else the context's. */
  private @Nullable String get(String key) {
    Option<SparkSession> active = SparkSession.getActiveSession();
    Option<SparkSession> session = active.isDefined() ? active : SparkSession.getDefaultSession();
    Option<String> set = session.isDefined() ? session.get().conf().getOption(key) : Option.empty();
    return set.isDefined() ? set.get() : context.getConf().get(key, null);
  }
}

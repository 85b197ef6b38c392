package sparksmop.internal.spark;

import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.Iterator;
import sparksmop.internal.matrix.Limit;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.spark.placement.Executor;

/** The spark.smop settings, and their defaults for the cluster as it is now. */
final class SparkSettings {
  /** A task's fixed cost is about that of scanning the smaller size, and is lost in the larger. */
  private static final double FEWEST_BYTES = 1 << 20;

  private static final double MOST_BYTES = 1 << 28;

  /** The same for the cells of a matrix product. The larger number is some seconds of work. */
  private static final double FEWEST_CELLS = 1 << 21;

  static final double MOST_CELLS = 1e11;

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
    return partitions(bytes / FEWEST_BYTES, bytes / MOST_BYTES);
  }

  int partitionsForCells(double cells) {
    return partitions(cells / FEWEST_CELLS, cells / MOST_CELLS);
  }

  Limits limits() {
    long storage = 0;
    Iterator<Tuple2<Object, Object>> memories = context.getExecutorMemoryStatus().valuesIterator();
    while (memories.hasNext()) {
      storage += (Long) memories.next()._1();
    }
    return Limits.read(this::get, context.defaultParallelism(), SPILL * storage);
  }

  /** A stored matrix below this size may be scanned on the driver. */
  long maxCollectedBytes() {
    String key = "spark.smop.maxCollectedBytes";
    String text = get(key);
    boolean off = text != null && text.strip().equals("0");
    return off ? 0 : Limit.read(this::get, key, COLLECTED_BYTES).value();
  }

  /** The same number for each core, but no more than are worth having. */
  private int partitions(double worthwhile, double needed) {
    int cores = Math.max(Executor.all(context).stream().mapToInt(Executor::slots).sum(), 1);
    double most = Math.ceil(context.isLocal() ? worthwhile : FINER_ON_A_CLUSTER * worthwhile);
    double fewest =
        context.isLocal() ? needed : Math.max(needed, Math.max(2 * cores, FEWEST_ON_A_CLUSTER));
    double each = Math.min(Math.ceil(fewest / cores), Math.floor(most / cores));
    long chosen = (long) Math.max(each >= 1 ? each * cores : Math.min(most, cores), 1);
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

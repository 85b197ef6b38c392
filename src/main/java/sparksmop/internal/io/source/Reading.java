package sparksmop.internal.io.source;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import sparksmop.internal.io.file.Storage;

/** One reading of an input: its surroundings, its notes, and what it must release. */
public final class Reading {
  /** A folder of many like files would otherwise bury the screen. */
  private static final int MOST_NOTES = 20;

  private final SparkSession spark;
  private final InputOptions options;
  private final Storage storage;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<Runnable> releases = new ArrayList<>();

  public Reading(SparkSession spark, InputOptions options) {
    this.spark = spark;
    this.options = options;
    this.storage = new Storage(spark.sparkContext().hadoopConfiguration());
  }

  public SparkSession spark() {
    return spark;
  }

  public JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  public InputOptions options() {
    return options;
  }

  public Storage storage() {
    return storage;
  }

  public synchronized void note(String note) {
    notes.add(note);
  }

  public synchronized List<String> notes() {
    List<String> shown = new ArrayList<>(notes.stream().limit(MOST_NOTES).toList());
    if (notes.size() > MOST_NOTES) {
      shown.add((notes.size() - MOST_NOTES) + " more notes like these are not shown");
    }
    return shown;
  }

  /** A broadcast that lasts as long as the reading. */
  public <T> Broadcast<T> share(T value) {
    Broadcast<T> shared = context().broadcast(value);
    onRelease(shared::destroy);
    return shared;
  }

  public void onRelease(Runnable release) {
    releases.add(release);
  }

  public void release() {
    if (!spark.sparkContext().isStopped()) {
      releases.forEach(Runnable::run);
    }
    releases.clear();
  }
}

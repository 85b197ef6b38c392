package sparksmop.internal.io.source;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.FileSystems;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.spark.job.SparkFailures;

/** One reading of an input: its surroundings, its notes, and what it must release. */
public final class Reading {
  /** A folder of many like files would otherwise bury the screen. */
  private static final int MOST_NOTES = 20;

  private final SparkSession spark;
  private final InputOptions options;
  private final Storage storage;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<Runnable> afterLoading = new ArrayList<>();
  private final List<Runnable> releases = new ArrayList<>();
  private final List<UnaryOperator<String>> explanations = new ArrayList<>();

  public Reading(SparkSession spark, InputOptions options) {
    this.spark = spark;
    this.options = options;
    this.storage = new Storage(FileSystems.settings(spark));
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

  /** Lets a reader add to the message of a refusal what would cost a pass to know beforehand. */
  public void onRefusal(UnaryOperator<String> explanation) {
    explanations.add(explanation);
  }

  /** Does work that reads the input, and throws any bad input as such, fully explained. */
  public <T> T explaining(Supplier<T> work) {
    try {
      return SparkFailures.unwrapping(work::get);
    } catch (InvalidInputException refusal) {
      String message = String.valueOf(refusal.getMessage());
      for (UnaryOperator<String> explanation : explanations) {
        String partial = message;
        message = SparkFailures.unwrapping(() -> explanation.apply(partial));
      }
      throw message.equals(refusal.getMessage())
          ? refusal
          : new InvalidInputException(message, refusal);
    }
  }

  /** For what only the loading of the matrix needs. */
  public void onLoaded(Runnable release) {
    afterLoading.add(release);
  }

  void loaded() {
    afterLoading.forEach(Runnable::run);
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

package sparksmop.internal.cli.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.net.URI;
import java.net.URL;
import java.time.Duration;
import java.util.Objects;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.core.config.DefaultConfiguration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.io.file.FileSystems;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.store.folder.HadoopPath;
import sparksmop.internal.store.folder.StoragePath;

/** Spark, started when first needed. A session that was already running is left as it is. */
public final class Session implements AutoCloseable {
  /** Lets a master that was started together with this job open its port. */
  private static final Duration MASTER_GRACE = Duration.ofSeconds(10);

  private static final Duration ACTIVITY_PERIOD = Duration.ofSeconds(1);

  private final Runnable onStart;
  private final Consumer<String> onActivity;
  private final RoundProgress round = new RoundProgress();
  private @Nullable SparkSession spark;
  private @Nullable Activity activity;
  private boolean owned;

  /**
   * One listener is told when Spark runs. From then on the other is told what is going on, every
   * second and on another thread.
   */
  public Session(Runnable onStart, Consumer<String> onActivity) {
    this.onStart = onStart;
    this.onActivity = onActivity;
  }

  /** For a path to keep up to date. */
  public RoundProgress round() {
    return round;
  }

  public static boolean sparkIsRunning() {
    return SparkEnv.get() != null;
  }

  public SparkSession spark() throws IOException {
    if (spark == null) {
      owned = !sparkIsRunning();
      spark = owned ? start() : SparkSession.builder().getOrCreate();
      onStart.run();
      activity = new Activity(spark.sparkContext(), round, ACTIVITY_PERIOD, onActivity);
    }
    return spark;
  }

  /** Opens an input, and says so in the lines of progress. */
  public <T> T open(Function<SparkSession, T> opener) throws IOException {
    SparkSession session = spark();
    return Objects.requireNonNull(activity)
        .during("opening the input", () -> opener.apply(session));
  }

  /** Loads a matrix onto the executors. */
  public ColumnSource load(Supplier<ColumnSource> loader) throws IOException {
    SparkSession session = spark();
    if (!owned) {
      return loader.get();
    }
    // Reading a session's settings starts Spark SQL, and ours has none that its context lacks.
    SparkSession.clearActiveSession();
    SparkSession.clearDefaultSession();
    try {
      return loader.get();
    } finally {
      SparkSession.setActiveSession(session);
      SparkSession.setDefaultSession(session);
    }
  }

  /** The place that a flag names, under the session's Hadoop settings. */
  public StoragePath place(String flag, String location) throws IOException {
    return HadoopPath.of(flag, location, FileSystems.settings(spark()));
  }

  @Override
  public void close() {
    if (activity != null) {
      activity.close();
    }
    if (owned && spark != null) {
      spark.stop();
    }
  }

  private static SparkSession start() throws IOException {
    if (ConnectSessions.isAskedFor()) {
      throw new InvalidInputException(ConnectSessions.REFUSAL);
    }
    SparkConf conf = new SparkConf();
    addDefaults(conf, "defaults.conf");
    if (conf.get("spark.master").matches("local(\\[.*])?")) {
      addDefaults(conf, "local.conf");
    }
    conf.set(FileSystems.OWN_SESSION, "true");
    Masters.requireListening(conf, MASTER_GRACE);
    try {
      return SparkSession.builder().config(conf).getOrCreate();
    } catch (RuntimeException failure) {
      Masters.explain(conf, failure);
      throw failure;
    }
  }

  private static void addDefaults(SparkConf conf, String file) throws IOException {
    Properties defaults = new Properties();
    try (Reader reader = new InputStreamReader(packaged(file).openStream(), UTF_8)) {
      defaults.load(reader);
    }
    defaults.forEach((key, value) -> conf.setIfMissing((String) key, (String) value));
  }

  /** Replaces only the logging that Spark falls back on when the user has configured none. */
  public static void quietenLogging() {
    // Otherwise Spark would set up its logging at its first message, and undo ours.
    new SparkConf(false).initializeLogIfNecessary(false, true);
    if (LogManager.getContext(false) instanceof LoggerContext context) {
      Configuration current = context.getConfiguration();
      String source = String.valueOf(current.getConfigurationSource().getLocation());
      if (current instanceof DefaultConfiguration
          || source.endsWith("org/apache/spark/log4j2-defaults.properties")) {
        context.setConfigLocation(URI.create(packaged("log4j2.properties").toString()));
      }
    }
  }

  private static URL packaged(String file) {
    return Objects.requireNonNull(
        Session.class.getResource("/sparksmop/conf/" + file), "the jar lacks conf/" + file);
  }
}

package sparksmop.internal.cli.session;

import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.apache.spark.SparkContext;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.spark.job.RunningTasks;

/** Says at intervals what a command is doing. It has its own thread, as the command's is busy. */
final class Activity implements AutoCloseable {
  private final RunningTasks tasks;
  private final RoundProgress round;
  private final Consumer<String> listener;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new BasicThreadFactory.Builder().namingPattern("smop-progress").daemon(true).build());
  private volatile String prefix = "";
  private boolean closed;

  /** Follows the Spark jobs of the calling thread, and the round. */
  @SuppressWarnings("FutureReturnValueIgnored") // If the listener fails, the work should go on.
  Activity(SparkContext context, RoundProgress round, Duration period, Consumer<String> listener) {
    this.round = round;
    this.listener = listener;
    tasks = RunningTasks.open(context);
    timer.scheduleWithFixedDelay(
        this::tell, period.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Does the work, and meanwhile begins each line with the name of this step. */
  <T> T during(String step, Supplier<T> work) {
    prefix = step + ", ";
    try {
      return work.get();
    } finally {
      prefix = "";
    }
  }

  private synchronized void tell() {
    if (!closed) {
      listener.accept(prefix + tasks.describe().orElseGet(() -> onDriver(round.counts())));
    }
  }

  static String onDriver(RoundProgress.Counts round) {
    if (!round.isSolving()) {
      return "on the driver";
    }
    return String.format(
        Locale.ROOT,
        "on the driver, %,d %s solved in this round%s",
        round.points(),
        round.points() == 1 ? "point" : "points",
        round.fits() == 1 ? "" : ", %s of %s fits done".formatted(round.fitsDone(), round.fits()));
  }

  /** The listener hears nothing after this. */
  @Override
  public synchronized void close() {
    closed = true;
    timer.shutdownNow();
    tasks.close();
  }
}

package sparksmop.internal.spark.job;

import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Notices that the caller's job group or job tag was cancelled. Spark cancels only the jobs that
 * are running and keeps no record, so a {@link HeldJob} runs for as long as this is open.
 */
public final class CancelWatch implements AutoCloseable {
  private final SparkContext context;
  private @Nullable HeldJob job;
  private volatile @Nullable Throwable cancellation;

  public CancelWatch(SparkContext context) {
    this.context = context;
    renew();
  }

  /** Starts the job if there was no room for it before, or if it went with its executor. */
  public synchronized void renew() {
    boolean cancellable =
        Stream.of("spark.jobGroup.id", "spark.job.tags")
            .map(context::getLocalProperty)
            .anyMatch(value -> value != null && !value.isEmpty());
    if (cancellable && cancellation == null && (job == null || job.endedEarly())) {
      job = HeldJob.start(context, cause -> cancellation = cause);
    }
  }

  /** Throws if a cancel has come or the context has stopped. Cheap, and safe on any thread. */
  public void check() {
    Throwable cause = cancellation;
    if (cause != null) {
      throw SparkFailures.rethrow(cause);
    }
    if (context.isStopped()) {
      throw new CancellationException("the Spark context was stopped");
    }
  }

  @Override
  public synchronized void close() {
    if (job != null) {
      job.finish();
    }
  }
}

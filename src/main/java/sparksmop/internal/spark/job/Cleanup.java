package sparksmop.internal.spark.job;

import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;

/** Frees what Spark holds, also after a cancel. What went with a stopped context needs nothing. */
public final class Cleanup {
  private Cleanup() {}

  public static void release(SparkContext context, Broadcast<?> broadcast) {
    run(context, broadcast::destroy);
  }

  public static void release(RDD<?> cached) {
    run(cached.context(), () -> cached.unpersist(false));
  }

  /** Spark waits for its block manager here, which a pending interrupt would cut short. */
  private static void run(SparkContext context, Runnable release) {
    boolean interrupted = Thread.interrupted();
    try {
      if (!context.isStopped()) {
        release.run();
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}

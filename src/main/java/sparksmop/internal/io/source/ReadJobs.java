package sparksmop.internal.io.source;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.ThreadUtils;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.spark.job.SparkFailures;

/** Runs work elsewhere so that bad input met there is bad input here. */
public final class ReadJobs {
  private static final int THREADS = 8;

  private ReadJobs() {}

  /** Maps a list in its order, several items at a time, for work that mostly waits on storage. */
  public static <S, T> List<T> inThreads(List<S> items, Function<S, T> work) {
    if (items.size() < THREADS) {
      return items.stream().map(work).toList();
    }
    // Unity Catalog hands its credentials only to the threads of Spark's own pools.
    ExecutorService pool = ThreadUtils.newDaemonFixedThreadPool(THREADS, "smop-read");
    try {
      List<CompletableFuture<T>> pending =
          items.stream()
              .map(item -> CompletableFuture.supplyAsync(() -> work.apply(item), pool))
              .toList();
      return SparkFailures.unwrapping(() -> pending.stream().map(CompletableFuture::join).toList());
    } finally {
      pool.shutdownNow();
    }
  }

  /** Computes an RDD that is known to hold a fault, and throws that of its first partition. */
  public static <T> void failInOrder(JavaRDD<T> faulty, String input) {
    List<String> faults =
        faulty
            .mapPartitions(
                items -> {
                  try {
                    items.forEachRemaining(item -> {});
                    return Collections.<String>emptyIterator();
                  } catch (InvalidInputException fault) {
                    return List.of(String.valueOf(fault.getMessage())).iterator();
                  }
                })
            .take(1);
    throw faults.isEmpty() ? Storage.changed(input) : new InvalidInputException(faults.get(0));
  }
}

package sparksmop.internal.spark.job;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import scala.Function1;
import scala.collection.Iterator;
import scala.collection.immutable.Range;
import scala.concurrent.ExecutionContext;
import scala.runtime.BoxedUnit;
import sparksmop.InvalidInputException;

/** Runs jobs under readable names, in the caller's job group, and leaves none running. */
public final class Jobs {
  /** With both call sites set, Spark does not walk the stack for each job. */
  private static final List<String> NAME_PROPERTIES =
      List.of("spark.job.description", "callSite.short", "callSite.long");

  private static final String PREFIX = "SMOP: ";
  private static final ExecutionContext SAME_THREAD = ExecutionContext.fromExecutor(Runnable::run);

  private Jobs() {}

  /**
   * Runs the task on every partition and returns the answers in their order.
   *
   * @param read is called on this thread as each answer arrives, and may throw to end the job
   */
  public static <T, R> List<R> run(
      RDD<T> rdd, String name, Task<T> task, Function<byte[], R> read) {
    int partitions = SparkFailures.unwrapping(rdd::getNumPartitions);
    BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
    SimpleFutureAction<BoxedUnit> job =
        submit(
            rdd,
            name,
            task,
            (partition, answer) -> arrivals.add(new Arrival(partition, answer)),
            failure -> arrivals.add(new Arrival(0, failure)));
    List<R> answers = new ArrayList<>(Collections.nCopies(partitions, null));
    int awaited = partitions;
    try {
      for (; awaited > 0; awaited--) {
        Arrival arrival = SparkFailures.unwrapping(arrivals::take);
        answers.set(arrival.partition, read.apply(arrival.bytes()));
      }
      return answers;
    } finally {
      if (awaited > 0 && !job.isCompleted()) {
        job.cancel();
      }
    }
  }

  /** Starts a job. The callbacks run on Spark's scheduler thread, so they must not wait. */
  static <T> SimpleFutureAction<BoxedUnit> submit(
      RDD<T> rdd,
      String name,
      Function1<Iterator<T>, Object> task,
      BiConsumer<Integer, Object> onAnswer,
      Consumer<Throwable> onFailure) {
    SparkContext context = rdd.context();
    SimpleFutureAction<BoxedUnit> job =
        named(
            context,
            name,
            () ->
                context.submitJob(
                    rdd,
                    task,
                    new Range.Inclusive(0, rdd.getNumPartitions() - 1, 1),
                    (partition, answer) -> {
                      onAnswer.accept((Integer) partition, answer);
                      return BoxedUnit.UNIT;
                    },
                    () -> BoxedUnit.UNIT));
    job.onComplete(
        end -> {
          if (end.isFailure()) {
            onFailure.accept(end.failed().get());
          }
          return BoxedUnit.UNIT;
        },
        SAME_THREAD);
    return job;
  }

  /** The name of the job that has these properties; empty if it was not started here. */
  static String nameOf(Properties job) {
    String description = job.getProperty(NAME_PROPERTIES.get(0), "");
    return description.startsWith(PREFIX) ? description.substring(PREFIX.length()) : "";
  }

  private static <R> R named(SparkContext context, String name, Supplier<R> action) {
    List<String> before = NAME_PROPERTIES.stream().map(context::getLocalProperty).toList();
    NAME_PROPERTIES.forEach(key -> context.setLocalProperty(key, PREFIX + name));
    try {
      return action.get();
    } finally {
      for (int k = 0; k < before.size(); k++) {
        context.setLocalProperty(NAME_PROPERTIES.get(k), before.get(k));
      }
    }
  }

  /** A task's bytes, its refusal of the input, or the job's failure. */
  private record Arrival(int partition, Object answer) {
    byte[] bytes() {
      if (answer instanceof String refusal) {
        throw new InvalidInputException(refusal);
      }
      if (answer instanceof Throwable failure) {
        throw SparkFailures.rethrow(failure);
      }
      return (byte[]) answer;
    }
  }
}

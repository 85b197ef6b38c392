package sparksmop.internal.spark.genotype;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.wire.SerializedValue;

/** Tasks that share a broadcast plan, and each read their own range of its columns. */
public record RangeTasks<P extends Serializable>(
    SparkContext context, Broadcast<SerializedValue<P>> plan, int tasks) implements AutoCloseable {

  /** One of several consecutive ranges of about equal length, into which any count can be cut. */
  public record Range(int index, int ranges) {
    public int start(int count) {
      return (int) ((long) count * index / ranges);
    }

    public int end(int count) {
      return (int) ((long) count * (index + 1) / ranges);
    }
  }

  /** What a task makes of its range. */
  public interface Work<P, T> extends Serializable {
    Iterator<T> apply(P plan, Range range);
  }

  public static <P extends Serializable> RangeTasks<P> of(SparkContext context, P plan, int tasks) {
    return new RangeTasks<>(context, SerializedValue.broadcast(context, plan), tasks);
  }

  /** Has a partition for each range, in order. */
  public <T> JavaRDD<T> map(Work<P, T> work) {
    // Copies, so that the closure does not capture the context.
    Broadcast<SerializedValue<P>> shared = plan;
    int ranges = tasks;
    return JavaSparkContext.fromSparkContext(context)
        .parallelize(new ArrayList<>(IntStream.range(0, ranges).boxed().toList()), ranges)
        .flatMap(index -> work.apply(shared.value().open(), new Range(index, ranges)));
  }

  @Override
  public void close() {
    Cleanup.release(context, plan);
  }
}

package sparksmop.internal.spark.job;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;
import sparksmop.internal.spark.wire.ObjectWire;

/**
 * A job that runs until it is told to finish, and takes no core meanwhile. Its one task returns at
 * once, but the driver's reading of the result waits. That takes one of the scheduler's result
 * threads, so at most half of those are ever held.
 */
final class HeldJob {
  static final String NAME = "solving (cancel this job to stop)";

  private static final Set<HeldJob> HELD = ConcurrentHashMap.newKeySet();

  private final CountDownLatch released = new CountDownLatch(1);
  private final AtomicInteger results = new AtomicInteger();
  private final DriverReference<HeldJob> reference = new DriverReference<>(this);
  private @Nullable SimpleFutureAction<BoxedUnit> job;

  private HeldJob() {}

  /** Starts one in this thread's job group; null if no more result threads can be spared. */
  static synchronized @Nullable HeldJob start(SparkContext context, Consumer<Throwable> onCancel) {
    if (HELD.size() >= context.getConf().getInt("spark.resultGetter.threads", 4) / 2) {
      return null;
    }
    HeldJob held = new HeldJob();
    held.job =
        Jobs.submit(
            JavaSparkContext.fromSparkContext(context)
                .parallelize(new ArrayList<>(List.of(0)), 1)
                .rdd(),
            NAME,
            new Reply(held.reference),
            (partition, result) -> held.release(),
            failure -> {
              if (SparkFailures.isCancellation(failure)) {
                onCancel.accept(failure);
              }
              held.release();
            });
    HELD.add(held);
    if (held.released.getCount() == 0) {
      HELD.remove(held);
    }
    return held;
  }

  /** Whether Spark ran the task again, as after the loss of its executor, which ended the job. */
  boolean endedEarly() {
    return results.get() > 1;
  }

  /** Lets the job succeed, or cancels it if its task still waits for a core. */
  void finish() {
    boolean waiting = results.get() == 0;
    release();
    if (waiting && job != null && !job.isCompleted()) {
      job.cancel();
    }
  }

  private void release() {
    released.countDown();
    reference.close();
    HELD.remove(this);
  }

  private void holdFirstResult() {
    try {
      if (results.incrementAndGet() == 1) {
        released.await();
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
  }

  private static final class Reply extends AbstractFunction1<Iterator<Integer>, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final byte[] reference;

    Reply(DriverReference<HeldJob> reference) {
      this.reference = ObjectWire.toBytes(reference);
    }

    @Override
    public Object apply(Iterator<Integer> partition) {
      return new SlowResult(reference);
    }
  }

  /** Waits while it is read, under Java's serialiser or Kryo. */
  private static final class SlowResult implements Serializable, KryoSerializable {
    private static final long serialVersionUID = 1L;

    private final byte[] reference;

    SlowResult(byte[] reference) {
      this.reference = reference;
    }

    @Override
    public void write(Kryo kryo, Output out) {
      kryo.writeObject(out, reference);
    }

    @Override
    public void read(Kryo kryo, Input in) {
      hold(kryo.readObject(in, byte[].class));
    }

    private Object readResolve() {
      hold(reference);
      return this;
    }

    private static void hold(byte[] reference) {
      ((DriverReference<?>) ObjectWire.fromBytes(reference))
          .find()
          .ifPresent(job -> ((HeldJob) job).holdFirstResult());
    }
  }
}

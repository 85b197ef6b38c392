package sparksmop.internal.spark.wire;

import java.io.Serializable;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * A value to broadcast, which travels as bytes because Spark's Kryo cannot write records. All tasks
 * of a process share one copy, and with it whatever the value caches.
 */
public final class SerializedValue<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final byte[] bytes;
  private transient @Nullable T value;

  private SerializedValue(T value) {
    bytes = ObjectWire.toBytes(value);
  }

  public static <T extends Serializable> Broadcast<SerializedValue<T>> broadcast(
      SparkContext context, T value) {
    return JavaSparkContext.fromSparkContext(context).broadcast(new SerializedValue<>(value));
  }

  @SuppressWarnings("unchecked")
  public synchronized T open() {
    if (value == null) {
      value = (T) ObjectWire.fromBytes(bytes);
    }
    return value;
  }
}

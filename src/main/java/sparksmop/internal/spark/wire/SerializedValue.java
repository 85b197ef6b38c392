package sparksmop.internal.spark.wire;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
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
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(buffer)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    bytes = buffer.toByteArray();
  }

  public static <T extends Serializable> Broadcast<SerializedValue<T>> broadcast(
      SparkContext context, T value) {
    return JavaSparkContext.fromSparkContext(context).broadcast(new SerializedValue<>(value));
  }

  @SuppressWarnings("unchecked")
  public synchronized T open() {
    if (value == null) {
      try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
        value = (T) in.readObject();
      } catch (IOException | ClassNotFoundException e) {
        throw new IllegalStateException("the driver and this executor run different jars", e);
      }
    }
    return value;
  }
}

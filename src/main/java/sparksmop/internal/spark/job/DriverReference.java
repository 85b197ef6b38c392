package sparksmop.internal.spark.job;

import java.io.Serializable;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Stands for an object in the driver's process until closed. It serialises as a number. */
public final class DriverReference<T> implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1L;
  private static final Map<Long, Object> OBJECTS = new ConcurrentHashMap<>();
  private static final AtomicLong LAST_KEY = new AtomicLong();

  private final long key = LAST_KEY.incrementAndGet();

  public DriverReference(T object) {
    OBJECTS.put(key, object);
  }

  /** The object itself; nothing once closed, or in another process. */
  @SuppressWarnings("unchecked")
  public Optional<T> find() {
    return Optional.ofNullable((T) OBJECTS.get(key));
  }

  @Override
  public void close() {
    OBJECTS.remove(key);
  }
}

package sparksmop.internal.spark.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Joins primitive arrays into one array of bytes, copying each once, for an {@link Unpacker}. */
public final class Packer {
  static final int ABSENT = -1;

  private final List<Consumer<ByteBuffer>> writes = new ArrayList<>();
  private long size;

  public Packer putInt(int value) {
    return put(Integer.BYTES, buffer -> buffer.putInt(buffer.position(), value));
  }

  Packer putDouble(double value) {
    return put(Double.BYTES, buffer -> buffer.putDouble(buffer.position(), value));
  }

  public Packer putFlag(boolean value) {
    return putInt(value ? 1 : 0);
  }

  Packer putChars(char[] values) {
    return putInt(values.length)
        .put((long) Character.BYTES * values.length, buffer -> buffer.asCharBuffer().put(values));
  }

  Packer putInts(int @Nullable [] values) {
    return values == null
        ? putInt(ABSENT)
        : putInt(values.length)
            .put((long) Integer.BYTES * values.length, buffer -> buffer.asIntBuffer().put(values));
  }

  public Packer putLongs(long[] values) {
    return putInt(values.length)
        .put((long) Long.BYTES * values.length, buffer -> buffer.asLongBuffer().put(values));
  }

  Packer putDoubles(double @Nullable [] values) {
    return values == null
        ? putInt(ABSENT)
        : putInt(values.length)
            .put(
                (long) Double.BYTES * values.length, buffer -> buffer.asDoubleBuffer().put(values));
  }

  public byte[] toBytes() {
    ByteBuffer buffer = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
    writes.forEach(write -> write.accept(buffer));
    return buffer.array();
  }

  /** Queues a write of so many bytes, which itself leaves the buffer's position alone. */
  private Packer put(long bytes, Consumer<ByteBuffer> write) {
    size += bytes;
    writes.add(write.andThen(buffer -> buffer.position(buffer.position() + (int) bytes)));
    return this;
  }
}

package sparksmop.internal.spark.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link Packer} wrote, in the same order. */
public final class Unpacker {
  private final ByteBuffer buffer;

  public Unpacker(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  int nextInt() {
    return buffer.getInt();
  }

  double nextDouble() {
    return buffer.getDouble();
  }

  public boolean nextFlag() {
    return nextInt() != 0;
  }

  char[] nextChars() {
    char[] values = new char[nextInt()];
    buffer.asCharBuffer().get(values);
    skip(Character.BYTES * values.length);
    return values;
  }

  int[] nextInts() {
    return Objects.requireNonNull(nextIntsOrNull());
  }

  int @Nullable [] nextIntsOrNull() {
    int length = nextInt();
    if (length == Packer.ABSENT) {
      return null;
    }
    int[] values = new int[length];
    buffer.asIntBuffer().get(values);
    skip(Integer.BYTES * length);
    return values;
  }

  public long[] nextLongs() {
    long[] values = new long[nextInt()];
    buffer.asLongBuffer().get(values);
    skip(Long.BYTES * values.length);
    return values;
  }

  double[] nextDoubles() {
    return Objects.requireNonNull(nextDoublesOrNull());
  }

  double @Nullable [] nextDoublesOrNull() {
    int length = nextInt();
    if (length == Packer.ABSENT) {
      return null;
    }
    double[] values = new double[length];
    buffer.asDoubleBuffer().get(values);
    skip(Double.BYTES * length);
    return values;
  }

  /** A count, and then so many elements. */
  public <T> List<T> nextList(Function<Unpacker, T> element) {
    int count = nextInt();
    List<T> elements = new ArrayList<>(count);
    for (int k = 0; k < count; k++) {
      elements.add(element.apply(this));
    }
    return elements;
  }

  private void skip(int bytes) {
    buffer.position(buffer.position() + bytes);
  }
}

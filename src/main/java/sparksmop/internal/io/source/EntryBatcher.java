package sparksmop.internal.io.source;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.RowBlock;

/** Gathers entries of A that come in any order. In a batch, each is a place and then a value. */
public final class EntryBatcher implements Batches<long[]> {
  private long[] packed = new long[16];
  private int length;

  public static long place(int row, int column) {
    return (long) row << Integer.SIZE | column;
  }

  public static int row(long place) {
    return (int) (place >>> Integer.SIZE);
  }

  public static int column(long place) {
    return (int) place;
  }

  /** The place across the diagonal. */
  public static long mirrored(long place) {
    return Long.rotateLeft(place, Integer.SIZE);
  }

  /** Moves a batch's entries across the diagonal, in place. */
  public static long[] transposed(long[] batch) {
    for (int at = 0; at < batch.length; at += 2) {
      batch[at] = mirrored(batch[at]);
    }
    return batch;
  }

  public void add(int row, int column, double value) {
    if (length == packed.length) {
      packed = Arrays.copyOf(packed, 2 * length);
    }
    packed[length++] = place(row, column);
    packed[length++] = Double.doubleToRawLongBits(value);
  }

  /** Shows each entry of a batch to a visitor. */
  public static void visit(long[] batch, Visitor visitor) {
    for (int at = 0; at < batch.length; at += 2) {
      visitor.add(row(batch[at]), column(batch[at]), Double.longBitsToDouble(batch[at + 1]));
    }
  }

  @Override
  public boolean isFull() {
    return length >= 2 * RowBlock.ENTRIES;
  }

  @Override
  public long @Nullable [] take() {
    long[] batch = length == 0 ? null : Arrays.copyOf(packed, length);
    length = 0;
    return batch;
  }

  /** Takes entries. */
  @FunctionalInterface
  public interface Visitor {
    void add(int row, int column, double value);
  }
}

package sparksmop.internal.io.names;

import java.util.List;
import java.util.function.IntSupplier;

/** Columns known only by their numbers. */
public final class NumberedNames implements ColumnNames {
  private final int first;
  private final IntSupplier counter;
  private int count = -1;

  public NumberedNames(int first, IntSupplier counter) {
    this.first = first;
    this.counter = counter;
  }

  @Override
  public String name(int column) {
    return Long.toString((long) column + first);
  }

  /** A number past the last column is returned as it is, since counting may cost a pass. */
  @Override
  public int[] indices(List<String> names) {
    return names.stream().mapToInt(name -> position(name, first)).toArray();
  }

  @Override
  public int count() {
    if (count < 0) {
      count = counter.getAsInt();
    }
    return count;
  }

  /** The position from 0 that a name stands for, or -1 where it is no number from first on. */
  public static int position(String name, int first) {
    long position = name.matches("\\d{1,10}") ? Long.parseLong(name) - first : -1;
    return position < Integer.MAX_VALUE ? (int) position : -1;
  }
}

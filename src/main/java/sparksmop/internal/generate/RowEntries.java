package sparksmop.internal.generate;

import java.util.Arrays;

/** A growing list of (column, value) pairs. */
final class RowEntries {
  private int[] columns;
  private double[] values;
  private int size;

  RowEntries(int capacity) {
    columns = new int[capacity];
    values = new double[capacity];
  }

  void add(int column, double value) {
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, size + size / 2 + 1);
      values = Arrays.copyOf(values, columns.length);
    }
    columns[size] = column;
    values[size++] = value;
  }

  int size() {
    return size;
  }

  /** The value in a column of the last row, which begins at {@code start}. */
  double valueAt(int start, int column) {
    int place = Arrays.binarySearch(columns, start, size, column);
    return place < 0 ? 0 : values[place];
  }

  int[] columns() {
    return Arrays.copyOf(columns, size);
  }

  double[] values() {
    return Arrays.copyOf(values, size);
  }
}

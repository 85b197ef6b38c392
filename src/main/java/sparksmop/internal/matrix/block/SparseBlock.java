package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.linalg.panel.SparseColumns;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/** Compressed columns, stored shortest first so that the processor predicts where each one ends. */
final class SparseBlock implements ColumnBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final int[] positionOf;
  private final int[] columnAt;
  private final SparseColumns stored;

  /** Copies these columns of the source. */
  SparseBlock(StoredMembers members, CompressedColumns source, int[] columns) {
    this.members = members;
    int[] lengths = source.lengths(columns);
    positionOf = ranks(lengths);
    columnAt = inverse(positionOf);
    int[] starts = new int[columns.length + 1];
    for (int position = 0; position < columns.length; position++) {
      starts[position + 1] = starts[position] + lengths[columnAt[position]];
    }
    int[] rows = new int[starts[columns.length]];
    double[] values = new double[rows.length];
    for (int j = 0; j < columns.length; j++) {
      source.copy(columns[j], rows, values, starts[positionOf[j]]);
    }
    ByteCodes coded = ByteCodes.of(values);
    stored =
        coded == null
            ? new SparseColumns(source.height(), starts, rows, null, values)
            : new SparseColumns(source.height(), starts, rows, coded.codes(), coded.levels());
  }

  /** Each length's place in a stable counting sort. */
  private static int[] ranks(int[] lengths) {
    int[] next = new int[Arrays.stream(lengths).max().orElse(0) + 2];
    for (int length : lengths) {
      next[length + 1]++;
    }
    for (int length = 1; length < next.length; length++) {
      next[length] += next[length - 1];
    }
    int[] ranks = new int[lengths.length];
    for (int j = 0; j < ranks.length; j++) {
      ranks[j] = next[lengths[j]]++;
    }
    return ranks;
  }

  private static int[] inverse(int[] permutation) {
    int[] inverse = new int[permutation.length];
    for (int j = 0; j < inverse.length; j++) {
      inverse[permutation[j]] = j;
    }
    return inverse;
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public void correlate(double[] vector, double[] out) {
    for (int position = 0; position < columnAt.length; position++) {
      out[columnAt[position]] = stored.dot(position, vector);
    }
  }

  @Override
  public double correlate(double[] vector, int column) {
    return stored.dot(positionOf[column], vector);
  }

  @Override
  public boolean prefersPanel(int vectors) {
    return vectors > 1;
  }

  @Override
  public void correlate(Panel panel, int from, int to) {
    panel.multiply(stored, from, to);
  }

  @Override
  public int columnAt(int position) {
    return columnAt[position];
  }

  @Override
  public double[] spreads(Scaling scaling) {
    double[] weights = scaling.rowWeights();
    double[] spreads = new double[columnAt.length];
    for (int position = 0, k = 0; position < spreads.length; position++) {
      double sum = 0;
      double squares = 0;
      for (int end = stored.start(position + 1); k < end; k++) {
        double value = stored.value(k);
        double weighted = weights[stored.row(k)] * value;
        sum += weighted;
        squares += weighted * value;
      }
      double spread = scaling.spreadOfSums(sum, squares);
      int column = columnAt[position];
      spreads[column] = Double.isNaN(spread) ? scaling.spreadOf(column(column)) : spread;
    }
    return spreads;
  }

  @Override
  public Column column(int column) {
    int from = stored.start(positionOf[column]);
    int[] rows = new int[stored.start(positionOf[column] + 1) - from];
    double[] values = new double[rows.length];
    for (int k = 0; k < rows.length; k++) {
      rows[k] = stored.row(from + k);
      values[k] = stored.value(from + k);
    }
    return new Column(members.id(column), rows, values);
  }

  @Override
  public long bytes() {
    return stored.bytes() + (long) Integer.BYTES * columnAt.length;
  }
}

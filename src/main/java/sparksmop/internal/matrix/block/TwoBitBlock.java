package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/** Columns at two bits a cell, such as genotypes and indicators; see {@link TwoBitVector}. */
final class TwoBitBlock implements CodedBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final int rows;
  private final int wordsEach;
  private final long[] words;
  private final double[] others;

  private final int[][] listedRows;

  /** Copies the columns. */
  TwoBitBlock(StoredMembers members, List<TwoBitVector> columns) {
    this.members = members;
    rows = columns.get(0).length();
    wordsEach = TwoBitVector.wordsFor(rows);
    words = new long[Math.multiplyExact(wordsEach, columns.size())];
    others = new double[columns.size()];
    listedRows = columns.stream().map(TwoBitVector::listedRows).toArray(int[][]::new);
    for (int j = 0; j < others.length; j++) {
      TwoBitVector column = columns.get(j);
      others[j] = column.other();
      for (int w = 0; w < wordsEach; w++) {
        words[j * wordsEach + w] = column.word(w);
      }
    }
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public void correlate(double[] vector, double[] out) {
    double[] padded = TwoBitVector.padded(vector);
    for (int j = 0; j < others.length; j++) {
      out[j] = correlate(padded, j);
    }
  }

  @Override
  public double correlate(double[] vector, int column) {
    return codes(column).dot(vector);
  }

  @Override
  public double[] spreads(Scaling scaling) {
    double[] spreads = new double[others.length];
    Arrays.setAll(spreads, j -> scaling.spreadOf(codes(j)));
    return spreads;
  }

  @Override
  public Column column(int column) {
    return new Column(
        members.id(column), new TwoBitVector(codes(column).words(), 0, rows, others[column]));
  }

  @Override
  public long bytes() {
    return (long) Long.BYTES * words.length
        + (long) Double.BYTES * others.length
        + (long) Integer.BYTES
            * Arrays.stream(listedRows).mapToLong(listed -> 1L + listed.length).sum();
  }

  @Override
  public TwoBitVector codes(int column) {
    return new TwoBitVector(words, column * wordsEach, rows, others[column], listedRows[column]);
  }
}

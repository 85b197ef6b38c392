package sparksmop.internal.matrix.rows;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.matrix.poly.Tuples;

/** A block of rows, each with its number in the matrix. */
public record NumberedRows(RowBlock block, int[] numbers) {

  /** These rows, or their polynomial expansion in blocks of the usual size, made on demand. */
  public Iterator<NumberedRows> expanded(int width, int degree) {
    return degree == 0 ? List.of(this).iterator() : new Expander(new Monomials(width, degree));
  }

  /**
   * Multiplies only the non-zeros of each row, so a sparse matrix stays sparse. A long row goes on
   * in the next block under the same number.
   */
  private final class Expander implements Iterator<NumberedRows> {
    private final Monomials monomials;
    private final RowBlockBuilder builder = new RowBlockBuilder(false, () -> "an expanded row");
    private int row;

    /** The next monomial, as entries of the row. */
    private int[] entries = new int[0];

    Expander(Monomials monomials) {
      this.monomials = monomials;
    }

    @Override
    public boolean hasNext() {
      return row < block.rows();
    }

    @Override
    public NumberedRows next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      IntStream.Builder taken = IntStream.builder();
      while (hasNext() && !builder.isFull()) {
        int current = row;
        while (row == current && !builder.isFull()) {
          addRun();
          advance();
        }
        builder.endRow(0, 1);
        taken.add(numbers[current]);
      }
      return new NumberedRows(builder.build((int) monomials.count()), taken.build().toArray());
    }

    /** Adds the next monomial and those that differ from it in the last variable alone. */
    private void addRun() {
      int last = entries.length - 1;
      if (last < 0) {
        builder.add(0, 1);
        return;
      }
      int[] variables = new int[entries.length];
      double product = 1;
      for (int place = 0; place <= last; place++) {
        variables[place] = block.columns()[entries[place]];
        product *= place < last ? block.values()[entries[place]] : 1;
      }
      int offset = (int) monomials.index(variables) - variables[last];
      for (int k = entries[last], end = block.starts()[row + 1]; k < end; k++) {
        builder.add(offset + block.columns()[k], product * block.values()[k]);
      }
    }

    private void advance() {
      int start = block.starts()[row];
      int end = block.starts()[row + 1];
      if (Tuples.advance(entries, entries.length - 1, end)) {
        return;
      }
      if (start < end && entries.length < monomials.degree()) {
        entries = new int[entries.length + 1];
        Arrays.fill(entries, start);
      } else {
        entries = new int[0];
        row++;
      }
    }
  }
}

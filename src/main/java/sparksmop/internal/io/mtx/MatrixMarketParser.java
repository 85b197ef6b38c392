package sparksmop.internal.io.mtx;

import static sparksmop.internal.cell.BadValue.quote;

import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.csv.Cells;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.text.LineParser;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.matrix.rows.Batches;

/** Parses the entries of a Matrix Market file, and mirrors them where it is symmetric. */
public final class MatrixMarketParser implements LineParser<long[]> {
  static final long NO_PLACE = -1;

  private final MatrixMarketHeader header;
  private final long repeated;
  private final NumberParser numbers;
  private final Cells cells;
  private final EntryBatcher entries = new EntryBatcher();

  // Where the next value of an array belongs.
  private long row;
  private int column;

  /**
   * @param before the number of entries above the first line to be parsed
   * @param repeated a place known to have two entries, which is refused when met; or NO_PLACE
   */
  public MatrixMarketParser(
      MatrixMarketHeader header, TextOptions options, long before, long repeated) {
    this.header = header;
    this.repeated = repeated;
    this.numbers = new NumberParser(options);
    this.cells = new Cells(' ', options);
    this.row = firstRow(0);
    if (!header.coordinate()) {
      advance(before);
    }
  }

  @Override
  public Batches<long[]> batches() {
    return entries;
  }

  @Override
  public void parse(Lines line) {
    if (!header.isData(line)) {
      return;
    }
    cells.split(line);
    int expected = !header.coordinate() ? 1 : header.pattern() ? 2 : 3;
    if (cells.filled() != expected) {
      throw new BadValue(
          "the line has %s numbers, but the banner calls for %s. Correct the one or the other",
          cells.filled(), expected);
    }
    double value = header.pattern() ? 1 : value(expected - 1);
    if (header.coordinate()) {
      add(index(0, "row", header.rows()), index(1, "column", header.columns()), value);
    } else {
      if (value != 0) {
        add((int) row, column, value);
      }
      advance(1);
    }
  }

  private void add(int atRow, int atColumn, double value) {
    boolean mirrored = header.mirror() != 0 && atRow != atColumn;
    if (EntryBatcher.place(atRow, atColumn) == repeated
        || (mirrored && EntryBatcher.place(atColumn, atRow) == repeated)) {
      throw new BadValue(
          "the entry at row %s, column %s is given again further on. %s",
          atRow + 1,
          atColumn + 1,
          mirrored ? "List one triangle of a symmetric matrix, once" : "Keep one, or their sum");
    }
    if (header.mirror() < 0 && !mirrored && value != 0) {
      throw new BadValue("a skew-symmetric matrix has no diagonal. Call it general");
    }
    entries.add(atRow, atColumn, value);
    if (mirrored) {
      entries.add(atColumn, atRow, header.mirror() * value);
    }
  }

  private double value(int cell) {
    double value = cells.scan(cell, numbers);
    if (!Double.isNaN(value)) {
      return value;
    }
    // Fortran writes a double's exponent with a D.
    String text = cells.lenientText(cell).replaceFirst("(?<=[\\d.])[dD](?=[-+]?\\d+$)", "e");
    return numbers.parse(text, "the value", "Correct it");
  }

  private int index(int cell, String what, int size) {
    double index = cells.scan(cell, numbers);
    if (!(index >= 1 && index <= size && index == Math.rint(index))) {
      throw new BadValue(
          "the %s is %s. It must be a whole number from 1 to %s, as the size line says",
          what, quote(cells.lenientText(cell)), size);
    }
    return (int) index - 1;
  }

  /** An array goes down each column in turn; a symmetric one from the diagonal. */
  private void advance(long steps) {
    row += steps;
    while (row >= header.rows() && column < header.columns() - 1) {
      row += firstRow(++column) - header.rows();
    }
  }

  private long firstRow(int ofColumn) {
    return header.mirror() == 0 ? 0 : header.mirror() > 0 ? ofColumn : ofColumn + 1L;
  }
}

package sparksmop.internal.io.csv;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.LineParser;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.Notation;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.Batches;

/** Hands the records of a CSV file to a collector. */
public final class CsvParser<T> implements LineParser<T>, Table.Cursor {
  /**
   * What an executor needs to know of a file.
   *
   * @param cellOfField null where the file's columns are in the table's order
   */
  public record Dialect(
      TextFile file,
      char delimiter,
      Notation notation,
      long dataOffset,
      boolean multiline,
      int @Nullable [] cellOfField)
      implements Serializable {}

  private final Dialect dialect;
  private final String[] names;
  private final Table.Collector<T> collector;
  private final NumberParser numbers;
  private final Cells cells;

  public CsvParser(Dialect dialect, String[] names, Table.Collector<T> collector) {
    this.dialect = dialect;
    this.names = names;
    this.collector = collector;
    this.numbers = new NumberParser(dialect.notation());
    this.cells = new Cells(dialect.delimiter(), dialect.file().options());
  }

  @Override
  public Batches<T> batches() {
    return collector.batches();
  }

  @Override
  public void parse(Lines line) {
    boolean keepsEmpty = collector.predictsFromText() && !line.isBlankOr('\n');
    // In a file of documents alone, no line is a comment.
    boolean isDocument = keepsEmpty && names.length == 1;
    if (line.offset() < dialect.dataOffset()
        || (!isDocument && Cells.isComment(line, dialect.delimiter(), names.length))) {
      return;
    }
    cells.split(line);
    int filled = cells.filled();
    if (filled == 0 && !(keepsEmpty && cells.count() >= names.length)) {
      return;
    }
    if (cells.count() < names.length || filled > names.length) {
      throw new BadValue(
          "the row has %s cells, but the header has %s. %s",
          filled,
          names.length,
          filled > names.length
              ? "Name every column, and quote any cell that holds the delimiter"
              : dialect.delimiter() == '\t'
                  ? "Fill in the missing cells. If spaces separate cells as well as tabs, pass --delimiter space"
                  : "Fill in the missing cells, or remove the line");
    }
    collector.add(this);
  }

  @Override
  public double tryNumber(int field) {
    int cell = cell(field);
    double value = cells.scan(cell, numbers);
    return Double.isNaN(value) ? numbers.tryParseCell(cells.lenientText(cell)) : value;
  }

  @Override
  public String subject(int field) {
    return "column " + quote(names[field]);
  }

  @Override
  public String text(int field) {
    return cells.text(cell(field));
  }

  private int cell(int field) {
    int[] cellOfField = dialect.cellOfField();
    return cellOfField == null ? field : cellOfField[field];
  }
}

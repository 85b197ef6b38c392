package sparksmop.internal.io.csv;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.text.DecimalMark;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.Notation;
import sparksmop.internal.io.text.TextFile;

/**
 * How one CSV file is written.
 *
 * @param names the header's cells up to the last that is filled
 * @param dataOffset where the first row of data begins; -1 where there is none
 * @param multiline whether a quoted cell near the top holds a line break
 * @param withText the cells of a row that are not a plain number somewhere near the top
 */
public record CsvLayout(
    TextFile file,
    char delimiter,
    Notation notation,
    List<String> names,
    long dataOffset,
    boolean multiline,
    BitSet withText) {

  /** Reads the top of a file. The header should hold one of the wanted, folded names. */
  public static CsvLayout of(
      Storage storage, TextFile found, boolean tabs, Set<String> wanted, Consumer<String> notes) {
    TextFile file = found.withAssumedEncoding(storage, notes);
    CsvSample sample = CsvSample.of(storage, file, tabs, wanted);
    Integer stated = file.options().headerLine();
    Top top = new Top(file, sample.delimiter(), stated == null ? sample.headerLine() : stated);
    Lines.visit(storage, file, top);
    if (top.title != null && stated == null && top.headerLine > 0) {
      notes.accept(
          "%s: the header is taken to be line %s. What is above it is skipped: %s"
              .formatted(file.name(), top.headerLine, quote(top.title)));
    }
    if (stated == null
        && top.dataOffset >= 0
        && top.names.stream().allMatch(n -> n.matches("\\d+"))) {
      notes.accept(
          "%s: the numbers on line %s are taken as names. If they are data, pass --header-line 0"
              .formatted(file.name(), top.headerLine));
    }
    if (top.lacksFirstName()) {
      top.names.add(0, "");
    }
    Notation notation = top.mark.decide(file, top.delimiter, notes);
    return new CsvLayout(
        file, top.delimiter, notation, top.names, top.dataOffset, top.multiline, top.withText);
  }

  /** A header cell's name. NumPy writes its header as a comment. */
  static String nameOf(String text, int cell) {
    return cell == 0 && text.startsWith("# ") ? text.substring(2).strip() : text;
  }

  /** Takes the header and samples the rows below it. */
  private static final class Top implements Predicate<Lines> {
    private static final int MOST_CELLS = 20_000;
    private static final int TITLE_BYTES = 200;
    private static final Pattern PLAIN_NUMBER =
        Pattern.compile("[-+]?\\d+([.,]\\d*)?([eE][-+]?\\d+)?");

    private final TextFile file;
    private final char delimiter;
    private final long headerLine;
    private final List<String> names = new ArrayList<>();
    private final DecimalMark mark = new DecimalMark();
    private @Nullable String title;
    private long dataOffset = -1;
    private boolean multiline;
    private long sampled;
    private final BitSet withText = new BitSet();
    private final Set<String> firstCells = new HashSet<>();
    private boolean couldNameRows = true;
    private int widest;

    Top(TextFile file, char delimiter, long headerLine) {
      this.file = file;
      this.delimiter = delimiter;
      this.headerLine = headerLine;
    }

    @Override
    public boolean test(Lines line) {
      if (line.number() < headerLine) {
        if (title == null && !line.isBlankOr('\n')) {
          title = line.text(TITLE_BYTES);
        }
        return true;
      }
      boolean isHeader = line.number() == headerLine;
      if (!isHeader
          && dataOffset < 0
          && headerLine > 0
          && names.size() == 1
          && !line.isBlankOr('\n')) {
        // A document may be empty or look like a comment, so the parser decides.
        dataOffset = line.offset();
      }
      if (!isHeader && Cells.isComment(line, delimiter, names.isEmpty() ? 2 : names.size())) {
        return true;
      }
      Cells cells = new Cells(delimiter, file.options());
      cells.split(line);
      int filled = cells.filled();
      if (isHeader) {
        for (int cell = 0; cell < filled; cell++) {
          String name = nameOf(cells.text(cell), cell);
          names.add(name.isEmpty() && cell > 0 ? Header.unnamed(cell) : name);
        }
      } else if (filled > 0) {
        sample(line, cells, filled);
      }
      return sampled < MOST_CELLS;
    }

    private void sample(Lines line, Cells cells, int filled) {
      if (dataOffset < 0) {
        dataOffset = line.offset();
        for (int cell = 1; headerLine == 0 && cell <= filled; cell++) {
          names.add(Integer.toString(cell));
        }
      }
      multiline |= cells.sawLineBreak();
      for (int cell = 0; cell < cells.count(); cell++) {
        String text = cells.lenientText(cell);
        mark.observe(text, line.number());
        if (!PLAIN_NUMBER.matcher(text).matches()) {
          withText.set(cell);
        }
      }
      String first = cells.lenientText(0);
      couldNameRows &=
          cells.count() > names.size() && firstCells.add(first) && !first.matches("-?\\d*[.,]\\d+");
      widest = Math.max(widest, filled);
      sampled += filled;
    }

    /** R writes no cell above the rows' names. */
    boolean lacksFirstName() {
      return couldNameRows && widest == names.size() + 1;
    }
  }
}

package sparksmop.internal.io.side;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.csv.Cells;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.DecimalMark;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;

/** A small list or table that the driver reads: perhaps a header, then a few cells a line. */
final class SideFile {
  private static final int SAMPLE_LINES = 200;
  private static final Pattern WORD = Pattern.compile("\\p{L}[^\\d]*");
  private static final Pattern SPACED_NUMBERS = Pattern.compile("\\h*(\\d\\S*\\h+)+\\d\\S*\\h*");

  private final Storage storage;
  private final TextFile file;
  private final Consumer<String> notes;
  private final char delimiter;
  private final NumberParser numbers;
  private final int lines;
  private final int width;

  /** Where a line's last cell may be text with blanks in it, blanks part only numbers. */
  SideFile(Storage storage, TextFile found, boolean endsInText, Consumer<String> notes) {
    this.storage = storage;
    this.file = found.withAssumedEncoding(storage, notes);
    this.notes = notes;
    List<String> first = file.firstLines(storage, SAMPLE_LINES);
    if (first.isEmpty()) {
      throw new InvalidInputException(file.name() + " is empty. Check what wrote it");
    }
    this.delimiter = delimiter(first.get(first.size() - 1), endsInText);
    DecimalMark mark = new DecimalMark();
    int[] shape = new int[2];
    visit(
        (cells, line) -> {
          if (shape[0]++ < SAMPLE_LINES) {
            mark.observe(cells.get(cells.size() - 1), line);
          }
          // The first line may be a header of other words.
          shape[1] = shape[0] <= 2 ? cells.size() : Math.max(shape[1], cells.size());
        });
    this.lines = shape[0];
    this.width = shape[1];
    this.numbers = new NumberParser(mark.decide(file, delimiter, notes));
  }

  String name() {
    return file.name();
  }

  /** Whether this is one cell a line, or a single line of more than {@code fewest} cells. */
  boolean isList(int fewest) {
    return width == 1 || (lines == 1 && width > fewest);
  }

  /** Shows each line's cells and number to a visitor, but for a first line that is a header. */
  void visit(Predicate<List<String>> isHeader, ObjLongConsumer<List<String>> visitor) {
    boolean[] first = {true};
    visit(
        (cells, line) -> {
          if (first[0] && lines > 1 && isHeader.test(cells)) {
            notes.accept(
                "%s: line %s is skipped as a header: %s"
                    .formatted(name(), line, quote(String.join(" ", cells))));
          } else {
            visitor.accept(cells, line);
          }
          first[0] = false;
        });
  }

  /** The numbers of a list, each passed through a check that may throw BadValue. */
  double[] list(ToDoubleFunction<String> parser) {
    DoubleStream.Builder values = DoubleStream.builder();
    visit(
        SideFile::endsInWord,
        (cells, line) -> {
          if (cells.size() > 1 && lines > 1) {
            throw new BadValue(
                "the line has %s cells. Write one number a line; for decimal commas pass --decimal comma",
                cells.size());
          }
          cells.forEach(cell -> values.add(parser.applyAsDouble(cell)));
        });
    return values.build().toArray();
  }

  double number(String text, String subject) {
    double value = numbers.tryParseCell(text);
    return Double.isNaN(value) ? numbers.parse(text, subject, "Correct it") : value;
  }

  InvalidInputException at(long line, BadValue fault) {
    return fault.at(name() + ", line " + line);
  }

  /** Whether the last cell is a word, and not one of those written for a number. */
  static boolean endsInWord(List<String> cells) {
    String last = cells.get(cells.size() - 1);
    return WORD.matcher(last).matches()
        && !LevelName.isBoolean(last)
        && !NumberParser.isMissing(last)
        && !NumberParser.isInfinity(last);
  }

  private void visit(ObjLongConsumer<List<String>> visitor) {
    Cells cells = new Cells(delimiter, file.options());
    Lines.visit(
        storage,
        file,
        line -> {
          if (!line.isBlankOr('#') || line.text(4).matches("#[A-Z][A-Z/]{2}")) {
            cells.split(line);
            List<String> texts = new ArrayList<>();
            for (int cell = 0, filled = cells.filled(); cell < filled; cell++) {
              texts.add(cells.text(cell));
            }
            if (!texts.isEmpty()) {
              visitor.accept(texts, line.number());
            }
          }
          return true;
        });
  }

  private char delimiter(String line, boolean endsInText) {
    boolean decimalComma = Character.valueOf(',').equals(file.options().decimal());
    for (char mark : (decimalComma ? "\t;" : "\t;,").toCharArray()) {
      if (line.indexOf(mark) >= 0) {
        return mark;
      }
    }
    boolean spaced =
        endsInText ? SPACED_NUMBERS.matcher(line).matches() : line.strip().contains(" ");
    return spaced ? ' ' : decimalComma ? ';' : ',';
  }
}

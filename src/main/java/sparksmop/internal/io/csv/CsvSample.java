package sparksmop.internal.io.csv;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.io.text.TextOptions;

/** The shape of a file's first records under one delimiter, and so where its header is. */
final class CsvSample {
  private static final int MOST_RECORDS = 200;

  /** Where lines are so long that the sample's bytes run out, this many more are looked at. */
  private static final int FEWEST_LONG_RECORDS = 3;

  private static final Pattern NUMBER = Pattern.compile("[-+−]?[.,]?\\d[\\d.,]*([eE][-+]?\\d+)?");
  private static final Pattern HINT = Pattern.compile("\"?sep=(.)\"?[,;\\h]*");

  /**
   * One record.
   *
   * @param filled its cells up to the last that is not empty
   * @param counts whether its numbers go up by one, as default column names do
   * @param wanted how many of its words are names that the user needs
   */
  private record Shape(
      long line,
      int cells,
      int filled,
      int words,
      int numbers,
      boolean counts,
      int wanted,
      boolean isComment) {
    boolean isLikeData(int width) {
      return filled >= width && numbers > words;
    }
  }

  private final TextFile file;
  private final char delimiter;
  private final List<Shape> shapes = new ArrayList<>();
  private final int width;
  private int longRecords;

  private CsvSample(Storage storage, TextFile file, char delimiter, Set<String> wanted) {
    this.file = file;
    this.delimiter = delimiter;
    Lines.visit(storage, file, line -> add(line, wanted));
    Map<Integer, Long> widths =
        shapes.stream().filter(s -> s.filled > 1).collect(groupingBy(Shape::filled, counting()));
    this.width =
        isOneColumn()
            ? 1
            : widths.entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry::getKey))
                .map(Map.Entry::getKey)
                .orElse(1);
  }

  /**
   * The sample under the delimiter that suits the file best.
   *
   * @param wanted names, folded, of which the header should hold one
   */
  static CsvSample of(Storage storage, TextFile file, boolean tabs, Set<String> wanted) {
    Character stated = file.options().delimiter();
    if (stated != null || tabs) {
      return new CsvSample(storage, file, stated == null ? '\t' : stated, wanted);
    }
    List<String> first = file.firstLines(storage, MOST_RECORDS);
    var hint = HINT.matcher(first.isEmpty() ? "" : first.get(0));
    if (hint.matches() && TextOptions.isSeparator(hint.group(1).charAt(0))) {
      return new CsvSample(storage, file, hint.group(1).charAt(0), wanted);
    }
    // Commas come last and lose ties, because they also occur in numbers and in text.
    Comparator<CsvSample> merit =
        Comparator.comparing(CsvSample::hasWanted).thenComparing(CsvSample::agreement);
    CsvSample best = new CsvSample(storage, file, ',', wanted);
    if (best.isOneColumn()
        && "|;\t "
            .chars()
            .noneMatch(
                mark -> new CsvSample(storage, file, (char) mark, wanted).isTableBelowTitle())) {
      return best;
    }
    for (char mark : "|;\t ".toCharArray()) {
      boolean likely =
          first.stream().anyMatch(line -> line.indexOf(mark) >= 0)
              && (mark != ' ' || (!best.hasWanted() && 2 * best.agreement() < first.size()));
      if (likely) {
        CsvSample other = new CsvSample(storage, file, mark, wanted);
        best = other.agreement() > 0 && merit.compare(other, best) >= 0 ? other : best;
      }
    }
    boolean spaced = first.stream().anyMatch(line -> line.indexOf(' ') >= 0);
    if (spaced && (best.delimiter == '\t' || best.width == 1)) {
      CsvSample blanks = new CsvSample(storage, file, ' ', wanted);
      return blanks.outdoes(best) ? blanks : best;
    }
    return best;
  }

  char delimiter() {
    return delimiter;
  }

  /** The line of the header, or 0 where the file has no record at all. */
  long headerLine() {
    List<Shape> top = new ArrayList<>();
    for (Shape shape : shapes) {
      top.add(shape);
      if (shape.isLikeData(width)) {
        break;
      }
    }
    Comparator<Shape> merit =
        Comparator.comparing((Shape s) -> s.wanted > 0 && (s.filled > 1 || width == 1))
            .thenComparing(s -> s.words > 0 || s.counts)
            .thenComparing(s -> s.filled >= width && !s.isLikeData(width) && 2 * s.words > width)
            // R's header is a cell short.
            .thenComparing(s -> s.filled == width - 1 && s.words == s.filled && width > 2)
            .thenComparing(s -> s.filled >= width && 2 * (s.words + s.numbers) > width)
            .thenComparing(s -> -s.line);
    Shape header = top.stream().max(merit).orElse(null);
    if (header == null) {
      return 0;
    }
    if (header.isLikeData(width) && header.wanted == 0 && !header.counts) {
      throw new InvalidInputException(
          ("%1$s, line %2$s: this looks like data, and no header with the label's name is above it."
                  + " Pass --header-line 0 to call the columns 1, 2, ..., or --header-line %2$s if"
                  + " these are their names")
              .formatted(file.name(), header.line));
    }
    return header.line;
  }

  /** Whether the header is one wanted name. Blanks and marks below it are then those of a text. */
  private boolean isOneColumn() {
    return shapes.stream()
            .filter(shape -> !shape.isComment || shape.wanted > 0)
            .limit(1)
            .anyMatch(first -> first.cells == 1 && first.wanted == 1)
        && !hasWanted();
  }

  /** Whether that name is rather a title, above a header and even rows with numbers. */
  private boolean isTableBelowTitle() {
    return hasWanted()
        && agreement() >= shapes.size() - 2
        && shapes.stream().anyMatch(shape -> shape.numbers > 0);
  }

  private boolean hasWanted() {
    return shapes.stream().anyMatch(shape -> shape.wanted > 0 && shape.filled > 1);
  }

  /**
   * Whether this sample, split at any run of blanks and tabs as PLINK and awk do, is the better
   * reading. All its rows must fit its header, while the other sample has a row that does not, or
   * finds fewer of the wanted names.
   */
  private boolean outdoes(CsvSample other) {
    List<Shape> own = fromHeader();
    List<Shape> others = other.fromHeader();
    if (own.size() < 2
        || own.get(0).filled < 2
        || own.stream().anyMatch(s -> s.filled != own.get(0).filled)) {
      return false;
    }
    return others.isEmpty()
        || others.get(0).wanted < own.get(0).wanted
        || others.stream()
            .anyMatch(s -> s.cells < others.get(0).filled || s.filled > others.get(0).filled);
  }

  private List<Shape> fromHeader() {
    return shapes.stream().dropWhile(shape -> shape.wanted == 0).toList();
  }

  private long agreement() {
    return width == 1 ? 0 : shapes.stream().filter(shape -> shape.filled == width).count();
  }

  private boolean add(Lines line, Set<String> wanted) {
    Cells cells = new Cells(delimiter, file.options());
    try {
      cells.split(line);
    } catch (BadValue underThisDelimiter) {
      // If the delimiter is right, reading the file says what is wrong.
      return line.offset() < TextFile.SAMPLE_BYTES && shapes.size() < MOST_RECORDS;
    }
    if (cells.filled() > 0) {
      shapes.add(shape(line.number(), cells, wanted));
      longRecords += line.offset() > TextFile.SAMPLE_BYTES ? 1 : 0;
    }
    return shapes.size() < MOST_RECORDS && longRecords < FEWEST_LONG_RECORDS;
  }

  private Shape shape(long line, Cells cells, Set<String> wanted) {
    NumberParser plain = new NumberParser(TextOptions.DEFAULTS);
    int words = 0;
    int numbers = 0;
    int hits = 0;
    double previous = Double.NaN;
    boolean counts = true;
    for (int cell = 0; cell < cells.count(); cell++) {
      double value = cells.scan(cell, plain);
      String text = CsvLayout.nameOf(cells.lenientText(cell), cell);
      if (!Double.isNaN(value) || NUMBER.matcher(text).matches()) {
        counts &= numbers++ == 0 ? value == 0 || value == 1 : value == previous + 1;
        previous = value;
      } else if (!text.isEmpty()) {
        words++;
        hits += wanted.contains(Header.fold(text)) ? 1 : 0;
      }
    }
    return new Shape(
        line,
        cells.count(),
        cells.filled(),
        words,
        numbers,
        counts && numbers > 3,
        hits,
        cells.lenientText(0).startsWith("#"));
  }
}

package sparksmop.internal.io.csv;

import java.util.Arrays;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextOptions;

/**
 * The cells of a CSV record, as slices of its line. A CSV library would not do: tasks start at byte
 * offsets, numbers are parsed in place, and a quote left open must be an error.
 */
public final class Cells {
  /** A name in a header costs some tens of bytes, however short it is. */
  private static final int BYTES_PER_CELL = 16;

  private static final int FEWEST_ALLOWED = 1 << 16;

  private final byte delimiter;
  private final int limit;

  /** Each cell's start and end, from the line's start; the start is complemented if quoted. */
  private int[] bounds = new int[64];

  @SuppressWarnings("NullAway.Init") // Set by split, which comes first.
  private Lines line;

  private int count;
  private boolean multiline;

  /** A space as the delimiter stands for any run of blanks. */
  public Cells(char delimiter, TextOptions options) {
    this.delimiter = (byte) delimiter;
    this.limit = Math.max(FEWEST_ALLOWED, options.lineLimit() / BYTES_PER_CELL);
  }

  /** Cuts up the current line, with any that a quoted cell runs on to. */
  public void split(Lines current) {
    line = current;
    count = 0;
    int at = 0;
    do {
      at = skipBlanks(at);
      at = byteAt(at) == '"' ? addQuoted(at + 1) : addPlain(at);
    } while (at++ < line.end() - line.start());
  }

  int count() {
    return count;
  }

  /** The count without the empty cells at the end. */
  public int filled() {
    int filled = count;
    while (filled > 0 && start(filled - 1) == end(filled - 1)) {
      filled--;
    }
    return filled;
  }

  /** Whether any record so far had a line break in a cell. */
  boolean sawLineBreak() {
    return multiline;
  }

  /** Whether the record is a comment, and not a row that starts with #N/A or the like. */
  static boolean isComment(Lines line, char delimiter, int width) {
    byte[] bytes = line.bytes();
    if (bytes[line.start()] != '#') {
      return false;
    }
    int cells = 1;
    for (int at = line.start(); at < line.end(); at++) {
      cells += bytes[at] == delimiter ? 1 : 0;
    }
    boolean spaced = bytes[line.start() + 1] == ' ';
    return cells == 1 ? spaced || width > 1 : spaced && (cells != width || delimiter == ' ');
  }

  /** The cell's value if it is a plainly written number, or else NaN. */
  public double scan(int cell, NumberParser numbers) {
    double value = numbers.scan(line.bytes(), start(cell));
    return numbers.end() == end(cell) ? value : Double.NaN;
  }

  public String text(int cell) {
    String text = line.decode(start(cell), end(cell));
    if (text == null) {
      throw new BadValue(
          "%s is in another encoding. Name it with --encoding", BadValue.quote(lenientText(cell)));
    }
    return tidy(cell, text);
  }

  public String lenientText(int cell) {
    return tidy(cell, line.lenientText(start(cell), end(cell)));
  }

  private String tidy(int cell, String text) {
    return (bounds[2 * cell] < 0 ? text.replace("\"\"", "\"") : text).strip();
  }

  private int start(int cell) {
    int start = bounds[2 * cell];
    return line.start() + (start < 0 ? ~start : start);
  }

  private int end(int cell) {
    return line.start() + bounds[2 * cell + 1];
  }

  private int addPlain(int from) {
    byte[] bytes = line.bytes();
    int base = line.start();
    int lineEnd = line.end();
    byte other = delimiter == ' ' ? (byte) '\t' : delimiter;
    int at = base + from;
    while (at < lineEnd && bytes[at] != delimiter && bytes[at] != other) {
      at++;
    }
    int to = at;
    while (to > base + from && isBlank(bytes[to - 1])) {
      to--;
    }
    add(from, to - base);
    return at - base;
  }

  private int addQuoted(int from) {
    int at = from;
    while (byteAt(at) != '"' || byteAt(at + 1) == '"') {
      if (line.start() + at == line.end()) {
        runOn();
      }
      at += byteAt(at) == '"' ? 2 : 1;
    }
    add(~from, at);
    int after = delimiter == ' ' ? at + 1 : skipBlanks(at + 1);
    boolean ends =
        line.start() + after == line.end()
            || byteAt(after) == delimiter
            || (delimiter == ' ' && byteAt(after) == '\t');
    if (!ends) {
      throw new BadValue("cell %s goes on after its closing quote. Double a quote in text", count);
    }
    return after;
  }

  private void runOn() {
    multiline = true;
    if (!line.extend()) {
      throw new BadValue(
          "the quote that opens cell %s is not closed. %s",
          count + 1,
          line.isPartial() ? "If it holds a line break, pass --multiline" : "Close or remove it");
    }
  }

  private void add(int from, int to) {
    if (count == limit) {
      throw new BadValue(
          "the line has more than %s cells, the limit. If the file is sound, raise"
              + " --max-line-length, which allows a cell for every %s bytes, and the memory with it",
          limit, BYTES_PER_CELL);
    }
    if (2 * count == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[2 * count] = from;
    bounds[2 * count++ + 1] = to;
  }

  private int skipBlanks(int from) {
    int at = from;
    while (isBlank(byteAt(at))) {
      at++;
    }
    return at;
  }

  private boolean isBlank(byte letter) {
    return letter == ' ' || (letter == '\t' && delimiter != '\t');
  }

  private byte byteAt(int at) {
    return line.bytes()[line.start() + at];
  }
}

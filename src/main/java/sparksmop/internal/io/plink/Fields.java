package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * The fields of a line in one of PLINK's text files, which blanks and tabs separate. They are found
 * only as far as they are asked for, since a .pvar's last ones can be long.
 */
final class Fields {
  private final Lines line;

  /** Field k is at [bounds[2k], bounds[2k + 1]). */
  private int[] bounds = new int[12];

  private int found;

  private Fields(Lines line) {
    this.line = line;
  }

  /** Shows the visitor each line that is not blank. */
  static void visit(Storage storage, TextFile file, Consumer<Fields> visitor) {
    Lines.visit(
        storage,
        file,
        line -> {
          if (!line.isBlankOr('\n')) {
            visitor.accept(new Fields(line));
          }
          return true;
        });
  }

  /** Whether the line has at least so many fields. */
  boolean has(int count) {
    byte[] bytes = line.bytes();
    int at = found == 0 ? line.start() : bounds[2 * found - 1];
    while (found < count) {
      while (at < line.end() && isBlank(bytes[at])) {
        at++;
      }
      if (at == line.end()) {
        return false;
      }
      bounds = 2 * found < bounds.length ? bounds : Arrays.copyOf(bounds, 4 * found);
      bounds[2 * found] = at;
      while (at < line.end() && !isBlank(bytes[at])) {
        at++;
      }
      bounds[2 * found++ + 1] = at;
    }
    return true;
  }

  /** Refuses a line that has fewer fields than these titles. */
  void require(List<String> titles) {
    if (!has(titles.size())) {
      throw new BadValue(
          "the line has %s of its %s fields (%s). If the file is cut off, copy it again",
          found, titles.size(), BadValue.quote(String.join(" ", titles)));
    }
  }

  List<String> all() {
    has(Integer.MAX_VALUE);
    return IntStream.range(0, found).mapToObj(this::text).toList();
  }

  /** Whether the line starts with #, as those of a header do. */
  boolean isComment() {
    return line.isBlankOr('#');
  }

  /** A field that the line is known to have. */
  String text(int field) {
    has(field + 1);
    return line.lenientText(bounds[2 * field], bounds[2 * field + 1]);
  }

  long hash(int field) {
    has(field + 1);
    return hash(line.bytes(), bounds[2 * field], bounds[2 * field + 1]);
  }

  static long hash(byte[] bytes, int from, int to) {
    long hash = 0;
    for (int at = from; at < to; at++) {
      hash = Long.rotateLeft((hash + bytes[at] + 1) * 0x9e3779b97f4a7c15L, 29);
    }
    return RowSummary.mix(hash);
  }

  long lineNumber() {
    return line.number();
  }

  private static boolean isBlank(byte character) {
    return character == ' ' || character == '\t';
  }
}

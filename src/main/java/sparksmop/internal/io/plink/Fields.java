package sparksmop.internal.io.plink;

import java.util.function.ObjIntConsumer;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.BadValue;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowSummary;

/** The first six fields of a line of a .bim or a .fam, which blanks and tabs separate. */
final class Fields {
  private static final int COUNT = 6;

  private final Lines line;
  private final int[] starts = new int[COUNT];
  private final int[] ends = new int[COUNT];

  private Fields(Lines line, String meaning) {
    this.line = line;
    byte[] bytes = line.bytes();
    int at = line.start();
    for (int field = 0; field < COUNT; field++) {
      while (at < line.end() && isBlank(bytes[at])) {
        at++;
      }
      if (at == line.end()) {
        throw new BadValue(
            "the line has %s of its six fields (%s). If the file is cut off, copy it again",
            field, meaning);
      }
      starts[field] = at;
      while (at < line.end() && !isBlank(bytes[at])) {
        at++;
      }
      ends[field] = at;
    }
  }

  /**
   * Shows the visitor each line that is not blank, with its number among those.
   *
   * @param meaning lists the fields, for an error
   * @return how many such lines there are
   */
  static int visit(Storage storage, TextFile file, String meaning, ObjIntConsumer<Fields> visitor) {
    int[] count = {0};
    Lines.visit(
        storage,
        file,
        line -> {
          if (!line.isBlankOr('\n')) {
            visitor.accept(new Fields(line, meaning), count[0]++);
          }
          return true;
        });
    return count[0];
  }

  String text(int field) {
    return line.lenientText(starts[field], ends[field]);
  }

  long hash(int field) {
    long hash = 0;
    for (int at = starts[field]; at < ends[field]; at++) {
      hash = Long.rotateLeft((hash + line.bytes()[at] + 1) * 0x9e3779b97f4a7c15L, 29);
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

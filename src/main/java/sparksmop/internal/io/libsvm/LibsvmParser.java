package sparksmop.internal.io.libsvm;

import static sparksmop.internal.cell.BadValue.quote;

import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.io.text.LineParser;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** Parses {@code label [qid:n] index:value ... [# comment]}, with no object for a plain entry. */
public final class LibsvmParser implements LineParser<RowBlock> {
  private static final int MOST_INDEX_DIGITS = 10;

  private final int firstIndex;
  private final boolean labelRequired;
  private final NumberParser numbers;
  private final RowBlockBuilder rows = new RowBlockBuilder(0);

  public LibsvmParser(int firstIndex, boolean labelRequired, TextOptions options) {
    this.firstIndex = firstIndex;
    this.labelRequired = labelRequired;
    this.numbers = new NumberParser(options);
  }

  @Override
  public Batches<RowBlock> batches() {
    return rows;
  }

  @Override
  public void parse(Lines line) {
    byte[] bytes = line.bytes();
    int at = skipBlanks(bytes, line.start());
    if (endsRow(bytes[at])) {
      return;
    }
    double label = numbers.scan(bytes, at);
    int labelEnd = numbers.end();
    if (Double.isNaN(label) || !endsToken(bytes[labelEnd])) {
      String token = token(line, at);
      boolean absent = token.contains(":");
      label = absent ? absentLabel(token) : unusualLabel(token);
      labelEnd = absent ? at : tokenEnd(bytes, at);
    }
    parseEntries(line, labelEnd);
    rows.facts().label(0, label);
    int repeated = rows.endRow();
    if (repeated >= 0) {
      throw new BadValue(
          "index %s appears twice. Keep one value for it, or their sum", repeated + firstIndex);
    }
  }

  private void parseEntries(Lines line, int from) {
    byte[] bytes = line.bytes();
    int at = from;
    while (true) {
      while (bytes[at] == ' ') {
        at++;
      }
      int start = at;
      long index = 0;
      for (int digit; (digit = bytes[at] - '0') >= 0 && digit <= 9; at++) {
        index = index * 10 + digit;
      }
      long column = index - firstIndex;
      if (bytes[at] == ':'
          && at > start
          && at - start <= MOST_INDEX_DIGITS
          && column >= 0
          && column < Integer.MAX_VALUE) {
        double value = numbers.scan(bytes, at + 1);
        at = numbers.end();
        if (!Double.isNaN(value) && endsToken(bytes[at])) {
          rows.add((int) column, value);
          continue;
        }
      }
      at = skipBlanks(bytes, start);
      if (endsRow(bytes[at])) {
        return;
      }
      if (at == start) {
        parseUnusual(token(line, at));
        at = tokenEnd(bytes, at);
      }
    }
  }

  private double absentLabel(String token) {
    if (labelRequired) {
      throw new BadValue("the row starts with %s and has no label. Put b first", quote(token));
    }
    return Double.NaN;
  }

  private double unusualLabel(String token) {
    return numbers.parse(
        token, "the label", "Start a comment with #, or give --format if this is not LIBSVM");
  }

  /** Takes what the fast loop would not, or says what is wrong with it. */
  private void parseUnusual(String token) {
    if (token.matches("(?i)qid:[^:]+")) {
      return;
    }
    int colon = token.indexOf(':');
    String index = NumberParser.plain(token.substring(0, Math.max(colon, 0)));
    if (!index.matches("\\+?\\d+")) {
      throw new BadValue(
          "%s is not an entry. Write index:value, with a whole, positive index and no blanks",
          quote(token));
    }
    index = index.replaceFirst("^\\+?0*(?=\\d)", "");
    if (firstIndex == 1 && index.equals("0")) {
      throw new BadValue(
          "index 0 appears, but LIBSVM counts from 1. Pass --zero-based if this file counts from 0");
    }
    int column = NumberedNames.position(index, firstIndex);
    if (column < 0) {
      throw new BadValue(
          "index %s is past the limit of %s columns. Number the columns from 1, or use a long table",
          quote(index), Integer.MAX_VALUE);
    }
    String value = token.substring(colon + 1);
    rows.add(column, numbers.parse(value, "the value at index " + index, "Correct it"));
  }

  private static String token(Lines line, int from) {
    return line.lenientText(from, tokenEnd(line.bytes(), from));
  }

  private static int tokenEnd(byte[] bytes, int from) {
    int at = from + 1;
    while (!endsToken(bytes[at]) && !isNoBreakSpace(bytes, at)) {
      at++;
    }
    return at;
  }

  private static int skipBlanks(byte[] bytes, int from) {
    int at = from;
    while (bytes[at] == ' ' || bytes[at] == '\t' || isNoBreakSpace(bytes, at)) {
      at += bytes[at] < 0 ? 2 : 1;
    }
    return at;
  }

  private static boolean isNoBreakSpace(byte[] bytes, int at) {
    return bytes[at] == (byte) 0xc2 && bytes[at + 1] == (byte) 0xa0;
  }

  private static boolean endsToken(byte next) {
    return next == ' ' || next == '\t' || endsRow(next);
  }

  private static boolean endsRow(byte next) {
    return next == '\n' || next == '\r' || next == '#';
  }
}

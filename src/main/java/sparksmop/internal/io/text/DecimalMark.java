package sparksmop.internal.io.text;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;

/** Tells from a sample of cells which mark is the decimal one. 1,234 alone settles nothing. */
public final class DecimalMark {
  private static final Pattern FRACTION = Pattern.compile("[-+]?\\d*[.,]\\d+([eE][-+]?\\d+)?");
  private static final Pattern LIKE_THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

  /** Thousands and then decimals, with two different marks. */
  private static final Pattern GROUPED_FRACTION =
      Pattern.compile("[-+]?\\d{1,3}([., '’])(?:\\d{2,3}\\1)*\\d{3}(?!\\1)([.,])\\d+");

  /** A mark that occurs twice is not the decimal one. */
  private static final Pattern GROUPED_TWICE =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([.,])(?:\\d{2,3}\\1)+\\d{3}");

  private boolean surePoint;
  private boolean sureComma;
  private boolean pointsTwice;
  private boolean commasTwice;
  private @Nullable Doubt point;
  private @Nullable Doubt comma;

  /** The first cell whose mark may group thousands. */
  private record Doubt(String cell, long line) {
    InvalidInputException refusal(TextFile file) {
      return new BadValue(
              "%s may have decimals or thousands. State the decimal mark with --decimal comma or --decimal point",
              quote(cell))
          .at(file.name() + ", line " + line);
    }
  }

  public void observe(String cell, long line) {
    if (cell.length() > LevelName.LONGEST_VALUE) {
      return;
    }
    Amount amount = Amount.of(NumberParser.plain(cell));
    String text = amount.digits();
    Matcher grouped = GROUPED_FRACTION.matcher(text);
    if (grouped.matches()) {
      sureComma |= grouped.group(2).equals(",");
      surePoint |= grouped.group(2).equals(".");
    } else if (GROUPED_TWICE.matcher(text).matches()) {
      pointsTwice |= text.contains(".");
      commasTwice |= text.contains(",");
    }
    if (!FRACTION.matcher(text).matches()) {
      return;
    }
    boolean hasComma = text.contains(",");
    if (!LIKE_THOUSANDS.matcher(text).matches()) {
      sureComma |= hasComma;
      surePoint |= !hasComma;
    } else if (hasComma && amount.money() && !cell.contains("€") && cell.matches(".*\\d\\)?")) {
      // Those who put the sign first, as in $1,234, group thousands with a comma.
      return;
    } else if (hasComma && comma == null) {
      comma = new Doubt(text, line);
    } else if (!hasComma && point == null) {
      point = new Doubt(text, line);
    }
  }

  /** A cell with the other mark is refused when it is read, unless that mark groups thousands. */
  public Notation decide(TextFile file, char delimiter, Consumer<String> notes) {
    if (file.options().decimal() != null) {
      return Notation.of(file.options());
    }
    if (surePoint && sureComma) {
      return Notation.ASSUMED;
    }
    if (surePoint || sureComma) {
      return shown(sureComma, file, notes);
    }
    // Weaker evidence, since an address such as 192.168.100.200 looks the same.
    if (commasTwice != pointsTwice && (commasTwice || point == null || delimiter == ';')) {
      return shown(pointsTwice, file, notes);
    }
    if (comma != null) {
      throw comma.refusal(file);
    }
    // Semicolons are the habit of the countries that group thousands with a point.
    if (point != null && delimiter == ';') {
      throw point.refusal(file);
    }
    if (point != null && delimiter != ',') {
      notes.accept(
          "%s: the point in %s is read as a decimal mark. If it groups thousands, pass --decimal comma"
              .formatted(file.name(), point.cell));
    }
    return Notation.ASSUMED;
  }

  private Notation shown(boolean decimalComma, TextFile file, Consumer<String> notes) {
    if (decimalComma) {
      notes.accept(file.name() + " is read with decimal commas");
    }
    Doubt grouped = decimalComma ? point : comma;
    if (grouped != null) {
      notes.accept(
          "%s, line %s: the %s in %s is read as grouping thousands, as the file's other numbers suggest"
              .formatted(
                  file.name(),
                  grouped.line,
                  decimalComma ? "point" : "comma",
                  quote(grouped.cell)));
    }
    return new Notation(decimalComma ? ',' : '.', true);
  }
}

package sparksmop.internal.io.text;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;

/** Tells from a sample of cells which mark is the decimal one. 1,234 alone settles nothing. */
public final class DecimalMark {
  private static final Pattern FRACTION = Pattern.compile("[-+]?\\d*[.,]\\d+([eE][-+]?\\d+)?");
  private static final Pattern LIKE_THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

  private static final Pattern GROUPED = Pattern.compile("[-+]?\\d{1,3}([.,]\\d{3})+[.,]\\d+");

  private boolean surePoint;
  private boolean sureComma;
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
    if (cell.length() > CellText.LONGEST_VALUE) {
      return;
    }
    Amount amount = Amount.of(NumberParser.plain(cell));
    String text = amount.digits();
    if (amount.hasBothMarks() && GROUPED.matcher(text).matches()) {
      sureComma |= text.lastIndexOf(',') > text.lastIndexOf('.');
      surePoint |= text.lastIndexOf(',') < text.lastIndexOf('.');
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

  /** Any cell with the other mark is refused when it is read. */
  public char decide(TextFile file, char delimiter, Consumer<String> notes) {
    Character stated = file.options().decimal();
    if (stated != null) {
      return stated;
    }
    if (surePoint) {
      return '.';
    }
    if (sureComma) {
      notes.accept(file.name() + " is read with decimal commas");
      return ',';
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
    return '.';
  }
}

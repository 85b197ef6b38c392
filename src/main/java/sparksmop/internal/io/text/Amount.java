package sparksmop.internal.io.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A number as a spreadsheet shows it, taken apart.
 *
 * @param digits the text without its currency or percent sign, and with a minus for parentheses
 */
record Amount(String digits, boolean money, boolean percent) {
  private static final Pattern CURRENCY = Pattern.compile(" ?[A-Z]{0,2}\\p{Sc} ?");

  /** Takes text that {@link NumberParser#plain} has tidied. */
  static Amount of(String text) {
    Matcher currency = CURRENCY.matcher(text);
    boolean money = currency.find();
    String rest = (money ? currency.replaceFirst("") : text).strip();
    if (rest.startsWith("(") && rest.endsWith(")")) {
      rest = "-" + rest.substring(1, rest.length() - 1).strip();
    } else if (money && rest.equals("-")) {
      // Excel's accounting format shows 0 as "$ -".
      rest = "0";
    }
    boolean percent = !money && rest.endsWith("%");
    return new Amount(
        percent ? rest.substring(0, rest.length() - 1).strip() : rest, money, percent);
  }

  /** Whether it has both a point and a comma, so that the last must be the decimal mark. */
  boolean hasBothMarks() {
    return digits.contains(".") && digits.contains(",");
  }
}

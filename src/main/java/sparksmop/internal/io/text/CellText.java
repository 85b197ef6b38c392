package sparksmop.internal.io.text;

import java.util.regex.Pattern;
import sparksmop.internal.cell.LevelName;

/** What a cell is when it is not a number. */
public final class CellText {

  private static final Pattern LIKE_NUMBER =
      Pattern.compile(
          "(?i)[-+]?(inf|infinity|∞|\\d*[.,]?\\d+(e[-+]?\\d+)?"
              + "|\\d{1,3}([., '’]\\d{2,3})*[., '’]\\d{3}([.,]?\\d+(e[-+]?\\d+)?)?)");

  /** What the first rules took for a number. It leaves out whole numbers such as "3 449". */
  private static final Pattern LIKE_NUMBER_AT_FIRST =
      Pattern.compile(
          "(?i)[-+]?(inf|infinity|∞|(\\d*|\\d{1,3}([., ']\\d{2,3})*[., ']\\d{3})[.,]?\\d+(e[-+]?\\d+)?)");

  private static final Pattern TOTAL = Pattern.compile("(?i)((grand )?totals?|sum):?");
  private static final String MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
  private static final String TIME =
      "\\d\\d?:\\d\\d(:\\d\\d([.,]\\d+)?)? ?([ap]m)? ?(z|utc|gmt)?([-+]\\d\\d:?(\\d\\d)?)?";
  private static final String DAY =
      String.join(
          "|",
          "\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?",
          "\\d\\d?[-/.]\\d\\d?[-/.](\\d\\d){1,2}",
          "\\d\\d?[-/. ]*" + MONTH + "[-/, ]*(\\d\\d){1,2}",
          MONTH + " \\d\\d?,? \\d{4}");
  private static final Pattern DATE =
      Pattern.compile("(?i)([a-z]+, )?(" + DAY + ")([t, ]+" + TIME + ")?|" + TIME);

  private CellText() {}

  /** Whether the text is what a spreadsheet writes beside its sums. */
  public static boolean isTotal(String text) {
    return TOTAL.matcher(text).matches();
  }

  /** Whether the text is a date, a time of day, or both. */
  public static boolean isDate(String text) {
    return text.length() <= LevelName.LONGEST_VALUE && DATE.matcher(text).matches();
  }

  /** Whether the text is meant as a number, even one that is infinite or has the wrong marks. */
  public static boolean isLikeNumber(String text) {
    return text.length() <= LevelName.LONGEST_VALUE
        && LIKE_NUMBER.matcher(Amount.of(NumberParser.plain(text)).digits()).matches();
  }

  /** Whether this is a grouped number that the first rules, without --decimal, took for a word. */
  public static boolean wasWord(String text) {
    if (!isLikeNumber(text)) {
      return false;
    }
    Amount amount = Amount.of(NumberParser.plain(text));
    return !amount.money() && !LIKE_NUMBER_AT_FIRST.matcher(amount.digits()).matches();
  }
}

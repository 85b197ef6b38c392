package sparksmop.internal.io.text;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a cell is when it is not a number. */
public final class CellText {
  /** The level of a category's missing cells. */
  public static final String MISSING_LEVEL = "NA";

  /** Longer text is no number, date or mark of a missing value. */
  static final int LONGEST_VALUE = 64;

  private static final Pattern NO_LEVEL = Pattern.compile("(?i)|nan|#?n/?a|null|\\\\n");
  private static final Pattern ZEROS = Pattern.compile("(-?\\d+)\\.0*|(-?\\d+\\.\\d*[1-9])0+");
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

  /**
   * A category's value, spelled alike whichever program wrote it: 2.0 is 2, and TRUE is true.
   * "None" and "-" are levels here, although they are gaps among numbers.
   */
  public static String level(String written) {
    String text = Normalizer.normalize(written, Normalizer.Form.NFC);
    if (text.length() > LONGEST_VALUE) {
      return text;
    }
    if (NO_LEVEL.matcher(text).matches()) {
      return MISSING_LEVEL;
    }
    Matcher zeros = ZEROS.matcher(text);
    if (zeros.matches()) {
      return zeros.group(zeros.group(1) == null ? 2 : 1);
    }
    return isBoolean(text) ? text.toLowerCase(Locale.ROOT) : text;
  }

  /** Whether the text is what a spreadsheet writes beside its sums. */
  public static boolean isTotal(String text) {
    return TOTAL.matcher(text).matches();
  }

  /** Whether the text is a date, a time of day, or both. */
  public static boolean isDate(String text) {
    return text.length() <= LONGEST_VALUE && DATE.matcher(text).matches();
  }

  /** Whether the text is meant as a number, even one that is infinite or has the wrong marks. */
  public static boolean isLikeNumber(String text) {
    return text.length() <= LONGEST_VALUE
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

  public static boolean isBoolean(String text) {
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
  }
}

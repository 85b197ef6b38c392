package sparksmop.internal.cell;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Which cells are the same value of a category. */
public final class LevelName {
  /** The level of a category's missing cells. */
  public static final String MISSING_LEVEL = "NA";

  /** Longer text is no number, date or mark of a missing value. */
  public static final int LONGEST_VALUE = 64;

  private static final Pattern NO_LEVEL = Pattern.compile("(?i)|nan|#?n/?a|null|\\\\n");

  private static final Pattern ZEROS = Pattern.compile("(-?\\d+)\\.0*|(-?\\d+\\.\\d*[1-9])0+");

  private LevelName() {}

  /**
   * A category's value, spelled alike whichever program wrote it: 2.0 is 2, and TRUE is true.
   * "None" and "-" are levels here, although they are gaps among numbers.
   */
  public static String of(String written) {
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

  public static boolean isBoolean(String text) {
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
  }
}

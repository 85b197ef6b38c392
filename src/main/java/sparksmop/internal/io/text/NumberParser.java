package sparksmop.internal.io.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static sparksmop.internal.cell.BadValue.quote;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;

/** Reads finite decimal numbers, correctly rounded. Not for sharing between threads. */
public final class NumberParser {
  /** So many digits always fit a long. */
  private static final int MOST_DIGITS = 18;

  private static final long LARGEST_EXACT = 1L << 53;
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18
  };
  private static final Pattern MISSING =
      Pattern.compile("(?i)|[-+]?nan|n/?a|#(n/?[av]|\\S*[!?]|#*)|null|none|\\\\n|[-?.]");
  private static final Pattern INFINITE = Pattern.compile("(?i)\\+?(inf|infinity|∞)");

  /** Digits in threes, or in India in twos before the last three, all parted by one mark. */
  private static final Pattern GROUPED =
      Pattern.compile(
          "[-+]?[1-9]\\d{0,2}([., '’])(?:(?:\\d{3}\\1){0,8}|(?:\\d\\d\\1){1,8})\\d{3}([.,]\\d*)?");

  private final byte mark;
  private final boolean certain;
  private int end;

  public NumberParser(Notation notation) {
    this.mark = (byte) notation.decimal();
    this.certain = notation.certain();
  }

  /** Numbers with the stated decimal mark, or else a point. */
  public NumberParser(TextOptions options) {
    this(Notation.of(options));
  }

  /**
   * The number that starts here and runs to {@link #end}, or NaN. It allocates nothing. Some later
   * byte must be no part of a number.
   */
  public double scan(byte[] bytes, int from) {
    int at = from;
    boolean negative = bytes[at] == '-';
    if (negative || bytes[at] == '+') {
      at++;
    }
    int firstDigit = at;
    long mantissa = 0;
    for (int digit; (digit = bytes[at] - '0') >= 0 && digit <= 9; at++) {
      mantissa = mantissa * 10 + digit;
    }
    int digits = at - firstDigit;
    int decimals = 0;
    if (bytes[at] == mark) {
      int firstDecimal = ++at;
      for (int digit; (digit = bytes[at] - '0') >= 0 && digit <= 9; at++) {
        mantissa = mantissa * 10 + digit;
      }
      decimals = at - firstDecimal;
      digits += decimals;
    }
    end = at;
    if (digits == 0) {
      return Double.NaN;
    }
    if (digits > MOST_DIGITS || mantissa > LARGEST_EXACT || (bytes[at] | 0x20) == 'e') {
      return scanLong(bytes, from, at - decimals - 1);
    }
    // Both operands are exact, so the quotient is correctly rounded.
    double value = (double) mantissa / POWERS_OF_TEN[decimals];
    return negative ? -value : value;
  }

  public int end() {
    return end;
  }

  /** The number that this text is, in any of the ways people write one; or NaN. */
  public double tryParse(String text) {
    return scanWhole(certain ? ungrouped(plain(text), true) : plain(text));
  }

  /** The same for a table's cell, which may also be a boolean, a percentage or money. */
  public double tryParseCell(String text) {
    if (text.length() > LevelName.LONGEST_VALUE) {
      return text.charAt(0) > '9' ? Double.NaN : tryParse(text);
    }
    String plain = plain(text);
    if (LevelName.isBoolean(plain)) {
      return plain.equalsIgnoreCase("true") ? 1 : 0;
    }
    Amount amount = Amount.of(plain);
    String digits = ungrouped(amount.digits(), certain || amount.money() || amount.hasBothMarks());
    // Dividing by 100 would round twice.
    return scanWhole(amount.percent() ? digits + "e-2" : digits);
  }

  /** Blanks and apostrophes can only group thousands. A point or a comma needs more evidence. */
  private String ungrouped(String plain, boolean marksToo) {
    Matcher grouped = GROUPED.matcher(plain);
    if (!grouped.matches()) {
      return plain;
    }
    char separator = plain.charAt(grouped.start(1));
    if (separator == mark || (!marksToo && (separator == '.' || separator == ','))) {
      return plain;
    }
    int whole = grouped.group(2) == null ? plain.length() : grouped.start(2);
    return plain.substring(0, whole).replace(grouped.group(1), "") + plain.substring(whole);
  }

  private double scanWhole(String plain) {
    byte[] bytes = (plain + "\n").getBytes(ISO_8859_1);
    double value = scan(bytes, 0);
    return end == bytes.length - 1 ? value : Double.NaN;
  }

  /**
   * The number that this text is.
   *
   * @param subject what it is, for the error
   * @param textRemedy what to do if it is a word
   */
  public double parse(String text, String subject, String textRemedy) {
    double value = tryParse(text);
    if (Double.isNaN(value)) {
      throw fault(text, subject, textRemedy);
    }
    return value;
  }

  /** Says why this text is not a number. */
  public static BadValue fault(String text, String subject, String textRemedy) {
    String plain = plain(text);
    if (isMissing(plain)) {
      return new BadValue(
          "%s is %s. Fill in the missing number, or remove the row",
          subject, plain.isEmpty() ? "empty" : quote(text));
    }
    if (isInfinity(plain.replaceFirst("^-", "")) || plain.matches("[-+]?[\\d.,]+[eE]\\+?\\d{3,}")) {
      return new BadValue(
          "%s is %s, which is not finite. Correct it, or remove the row", subject, quote(text));
    }
    String remedy =
        Amount.of(plain).digits().matches("[-+]?\\d++[., '][\\d., ']*+([eE][-+]?\\d+)?")
            ? "State the decimal mark with --decimal comma or --decimal point, and use only that"
            : textRemedy;
    return new BadValue("%s is %s, which is not a number. %s", subject, quote(text), remedy);
  }

  public static double checkedWeight(double weight) {
    if (weight < 0) {
      throw new BadValue("the weight is %s. Row weights must be 0 or more", weight);
    }
    return weight;
  }

  public static boolean isMissing(String text) {
    return MISSING.matcher(text).matches();
  }

  public static boolean isInfinity(String text) {
    return INFINITE.matcher(text).matches();
  }

  /**
   * Undoes typography: minus signs, wide digits, no-break spaces. Superscripts stay as they are.
   */
  public static String plain(String text) {
    StringBuilder plain = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      char letter = text.charAt(at);
      if (letter >= '！' && letter <= '～') {
        plain.append(Normalizer.normalize(String.valueOf(letter), Normalizer.Form.NFKC));
      } else {
        plain.append(letter == '−' ? '-' : Character.isSpaceChar(letter) ? ' ' : letter);
      }
    }
    return plain.toString().strip();
  }

  /** Finishes a number with an exponent or many digits. */
  private double scanLong(byte[] bytes, int from, int markAt) {
    if ((bytes[end] | 0x20) == 'e') {
      int at = bytes[end + 1] == '-' || bytes[end + 1] == '+' ? end + 2 : end + 1;
      int firstDigit = at;
      while (bytes[at] >= '0' && bytes[at] <= '9') {
        at++;
      }
      if (at == firstDigit) {
        return Double.NaN;
      }
      end = at;
    }
    // The library knows only the point.
    byte replaced = bytes[markAt];
    bytes[markAt] = replaced == mark ? (byte) '.' : replaced;
    double value = JavaDoubleParser.parseDouble(bytes, from, end - from);
    bytes[markAt] = replaced;
    return Double.isInfinite(value) ? Double.NaN : value;
  }
}

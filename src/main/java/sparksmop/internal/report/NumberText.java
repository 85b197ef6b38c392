package sparksmop.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers for people to read, the same in every locale. */
final class NumberText {
  private NumberText() {}

  /** Enough digits to see the default tolerance. */
  static String precise(double value) {
    return rounded(value, 7);
  }

  static String brief(double value) {
    return rounded(value, 3);
  }

  /** A share, with enough digits that one just short of 1 does not read as 1. */
  static String share(double value) {
    return value > 0.999 ? rounded(value, 6) : brief(Math.rint(1000 * value) / 1000);
  }

  static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** For example "1 pass" or "3 passes". */
  static String count(long value, String one, String many) {
    return count(value) + " " + (value == 1 ? one : many);
  }

  private static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "unknown" : value > 0 ? "∞" : "-∞";
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    if (value == 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7)) {
      return rounded.toPlainString();
    }
    int exponent = rounded.precision() - rounded.scale() - 1;
    return rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }
}

package sparksmop.internal.loss;

import java.math.BigDecimal;

/** A label's value as people write it. */
public final class LabelText {
  private LabelText() {}

  /** With no exponent and no trailing zeros. */
  public static String of(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}

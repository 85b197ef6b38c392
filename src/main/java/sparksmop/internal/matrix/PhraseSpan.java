package sparksmop.internal.matrix;

import java.io.Serializable;
import sparksmop.InvalidInputException;

/**
 * The columns that count phrases: from one up to, but not including, another.
 *
 * @param standardized whether standardising the columns covers these too
 */
public record PhraseSpan(int from, int to, boolean standardized) implements Serializable {
  public static final PhraseSpan NONE = new PhraseSpan(0, 0, true);

  public int size() {
    return to - from;
  }

  public boolean contains(long column) {
    return column >= from && column < to;
  }

  public void refuseExpansion(int degree) {
    if (degree > 0 && !equals(NONE)) {
      throw new InvalidInputException(
          "a polynomial degree does not work with text. For combinations of words, take longer phrases");
    }
  }
}

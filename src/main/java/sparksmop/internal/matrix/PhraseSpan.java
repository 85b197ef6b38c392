package sparksmop.internal.matrix;

import java.io.Serializable;

/**
 * The columns that count phrases: from one up to, but not including, another.
 *
 * @param standardized whether standardising the columns covers these too
 */
public record PhraseSpan(int from, int to, boolean standardized) implements Serializable {
  public static final PhraseSpan NONE = new PhraseSpan(0, 0, true);

  public boolean contains(long column) {
    return column >= from && column < to;
  }
}

package sparksmop.internal.io.text;

import java.io.Serializable;

/**
 * How a file writes its numbers.
 *
 * @param decimal a point or a comma
 * @param certain whether the user or a cell says so. Only then may the other mark group thousands
 */
public record Notation(char decimal, boolean certain) implements Serializable {
  /** A decimal point, where neither the user nor a cell says which mark it is. */
  public static final Notation ASSUMED = new Notation('.', false);

  /** The mark that the user stated, or else {@link #ASSUMED}. */
  public static Notation of(TextOptions options) {
    return options.decimal() == null ? ASSUMED : new Notation(options.decimal(), true);
  }
}

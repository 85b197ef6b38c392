package sparksmop.internal.io.text;

import java.io.Serializable;
import sparksmop.internal.matrix.rows.Batches;

/** Turns lines into batches. */
public interface LineParser<T> {
  /** Takes the current line, or throws BadValue. */
  void parse(Lines line);

  Batches<T> batches();

  /** Makes a parser on an executor. */
  @FunctionalInterface
  interface Factory<T> extends Serializable {
    LineParser<T> open(Split split);
  }
}

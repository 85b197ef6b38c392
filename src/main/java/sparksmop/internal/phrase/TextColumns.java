package sparksmop.internal.phrase;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table's columns of free text, and how they are cut. A phrase's column of A is named after its
 * text column, as in "review:not good".
 */
public record TextColumns(List<String> columns, Phrasing phrasing) implements Serializable {
  /** The place among the columns of the one that has a phrase of this name, or −1. */
  public int textOf(String name) {
    return IntStream.range(0, columns.size())
        .filter(text -> name.startsWith(prefix(text)))
        .findFirst()
        .orElse(-1);
  }

  public String prefix(int text) {
    return Phrasing.prefix(columns.get(text));
  }
}

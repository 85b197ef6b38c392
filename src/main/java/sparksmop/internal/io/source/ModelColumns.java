package sparksmop.internal.io.source;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * What a model needs of its input.
 *
 * @param width the number of columns that it was fitted to, before any expansion
 * @param used the name of each column that it uses, by index
 */
public record ModelColumns(int width, Map<Integer, String> used) {
  public ModelColumns {
    used = Collections.unmodifiableMap(new TreeMap<>(used));
  }

  /** Whether each name is just the column's position, counted from {@code first}. */
  public boolean isNumberedFrom(int first) {
    return used.entrySet().stream()
        .allMatch(
            column -> column.getValue().equals(Long.toString((long) column.getKey() + first)));
  }

  /** Whether the names say no more than the positions do. */
  public boolean isPositional() {
    return isNumberedFrom(0)
        || isNumberedFrom(1)
        || used.entrySet().stream()
            .allMatch(column -> column.getValue().endsWith("[" + column.getKey() + "]"));
  }

  /** The used columns whose names pass a test. */
  public ModelColumns only(Predicate<String> test) {
    Map<Integer, String> kept = new TreeMap<>(used);
    kept.values().removeIf(test.negate());
    return new ModelColumns(width, kept);
  }

  /** Without the columns that come from the table of labels. */
  public ModelColumns withoutCovariates(InputOptions options) {
    return only(name -> !options.earlier().isCovariate(name));
  }
}

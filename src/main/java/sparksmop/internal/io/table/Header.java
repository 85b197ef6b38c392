package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;

/** Finds columns by name: exactly, or else in another letter case where only one fits. */
public final class Header {
  public static final int ABSENT = -1;
  private static final int AMBIGUOUS = -2;

  private final String owner;
  private final List<String> names;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> folded = new HashMap<>();

  /** The owner is the file or table, for messages. */
  public Header(String owner, List<String> names) {
    this.owner = owner;
    this.names = names;
    for (int column = 0; column < names.size(); column++) {
      exact.merge(names.get(column), column, (first, second) -> AMBIGUOUS);
    }
  }

  public static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).strip().toUpperCase(Locale.ROOT);
  }

  /** The name of a column after the first whose header cell is empty. */
  public static String unnamed(int column) {
    return "column " + (column + 1);
  }

  /** The file or table. */
  public String owner() {
    return owner;
  }

  public List<String> names() {
    return names;
  }

  /** The column of this name, or ABSENT. */
  public synchronized int find(String name) {
    Integer found = exact.get(name);
    if (found == null) {
      if (folded.isEmpty()) {
        for (int column = 0; column < names.size(); column++) {
          folded.merge(fold(names.get(column)), column, (first, second) -> AMBIGUOUS);
        }
      }
      found = folded.getOrDefault(fold(name), ABSENT);
    }
    if (found == AMBIGUOUS) {
      throw new InvalidInputException(
          "%s has several columns named %s. Rename all but one".formatted(owner, quote(name)));
    }
    return found;
  }

  /** The column of this name, which a flag gave or is to give. */
  public int require(String name, String flag) {
    int found = find(name);
    if (found == ABSENT) {
      throw new InvalidInputException(
          "%s has no column %s. Give %s one of its columns: %s"
              .formatted(owner, quote(name), flag, BadValue.listed(names)));
    }
    return found;
  }

  /** The same for a flag that may not have been given, which gives ABSENT. */
  public int optional(@Nullable String name, String flag) {
    return name == null ? ABSENT : require(name, flag);
  }

  public List<String> namesOf(List<Integer> fields) {
    return fields.stream().map(names()::get).toList();
  }
}

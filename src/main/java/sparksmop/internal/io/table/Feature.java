package sparksmop.internal.io.table;

import java.util.List;

/**
 * A field of a table, as columns of A.
 *
 * @param names one for each column; empty for a vector whose elements have none
 */
public record Feature(int field, String fieldName, int width, List<String> names) {
  public static Feature scalar(int field, String name) {
    return new Feature(field, name, 1, List.of(name));
  }

  String name(int element) {
    return names.isEmpty() ? fieldName + "[" + element + "]" : names.get(element);
  }
}

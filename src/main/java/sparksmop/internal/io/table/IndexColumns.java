package sparksmop.internal.io.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Knows the columns in which pandas and R keep the rows' numbers or names. */
final class IndexColumns {
  /**
   * pandas' own in Parquet, and its name for a CSV file's unnamed first column, however often read.
   */
  private static final Pattern ANYWHERE =
      Pattern.compile(
          "(?i)__index_level_\\d+__|unnamed[:._ ]{1,2}0([._]\\d+)*(_level_\\d+|_[xy])?");

  /** An index of several levels leaves several columns unnamed. */
  private static final Pattern UNNAMED = Pattern.compile("(?i)unnamed[:._ ]{1,2}\\d+");

  /**
   * What readr and Spark call the first two unnamed columns. If both occur, the file had no header,
   * and the first is no index.
   */
  private static final Map<String, String> FIRST_AND_SECOND = Map.of("...1", "...2", "_c0", "_c1");

  private IndexColumns() {}

  /** The fields that their names show to be an index, ascending. */
  static List<Integer> among(List<String> names) {
    List<Integer> fields = new ArrayList<>();
    for (int field = 0; field < names.size(); field++) {
      String name = names.get(field);
      boolean unnamed = UNNAMED.matcher(name).matches() || name.equals(Header.unnamed(field));
      if (ANYWHERE.matcher(name).matches()
          || (field == 0 ? isUnnamedFirst(names) : unnamed && field == fields.size())) {
        fields.add(field);
      }
    }
    return fields;
  }

  private static boolean isUnnamedFirst(List<String> names) {
    String second = FIRST_AND_SECOND.get(names.get(0));
    return names.get(0).isEmpty() || (second != null && !names.contains(second));
  }
}

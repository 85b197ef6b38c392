package sparksmop.internal.io.names;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Distinct names that the driver holds, which match only as they are written. */
public final class ListedNames implements ColumnNames {
  private final List<String> names;

  public ListedNames(List<String> names) {
    this.names = names;
  }

  @Override
  public String name(int column) {
    return names.get(column);
  }

  @Override
  public int[] indices(List<String> wanted) {
    Map<String, Integer> found = new HashMap<>();
    wanted.forEach(name -> found.put(name, -1));
    for (int column = 0; column < names.size(); column++) {
      found.replace(names.get(column), column);
    }
    return wanted.stream().mapToInt(name -> found.getOrDefault(name, -1)).toArray();
  }

  @Override
  public int count() {
    return names.size();
  }
}

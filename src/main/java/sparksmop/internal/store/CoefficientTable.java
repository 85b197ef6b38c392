package sparksmop.internal.store;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.StoragePath;

/**
 * A file of coefficients, read back.
 *
 * @param byPoint each point's values by index; under {@link #ONLY} in a file without points
 * @param nameCells what the file calls each index, in any of its rows
 */
record CoefficientTable(
    StoragePath file,
    Map<Integer, SortedMap<Long, Double>> byPoint,
    Map<Long, Set<String>> nameCells) {
  static final int ONLY = -1;

  /** With classes, an index is that of {@link Terms.Shape}. */
  static CoefficientTable read(StoragePath file, boolean hasPoints, List<String> classes)
      throws IOException {
    List<String> classCells = classes.stream().map(Draft::textCell).toList();
    CoefficientTable table = new CoefficientTable(file, new HashMap<>(), new TreeMap<>());
    StoredCsv.forEachRow(
        file,
        row -> {
          int point = hasPoints ? Integer.parseInt(row.getField("point")) : ONLY;
          long index = Long.parseLong(row.getField("index"));
          if (!classes.isEmpty()) {
            int output = classCells.indexOf(row.getField("class"));
            if (output < 0) {
              throw new NoSuchElementException("the model has no class " + row.getField("class"));
            }
            index = index * classes.size() + output;
          }
          double value = Double.parseDouble(row.getField("value"));
          if (!Double.isFinite(value)) {
            throw new NumberFormatException("the value is " + value);
          }
          table.byPoint.computeIfAbsent(point, key -> new TreeMap<>()).put(index, value);
          row.findField("name")
              .ifPresent(table.nameCells.computeIfAbsent(index, key -> new HashSet<>())::add);
        });
    return table;
  }

  SortedMap<Long, Double> values(int point) {
    return byPoint.getOrDefault(point, new TreeMap<>());
  }
}

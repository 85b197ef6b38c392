package sparksmop.internal.io.table;

import java.util.List;
import java.util.Map;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.phrase.Documents;

/**
 * Rows whose categorical cells are still text.
 *
 * @param indicators row by row, the name of the indicator that each categorical cell sets
 * @param texts row by row, the cell of each column of free text
 */
public record RowsWithLevels(RowBlock rows, List<String> indicators, List<String> texts) {
  /** Takes the place of an indicator in a row whose cells are not read. */
  static final String NO_LEVEL = "";

  /** The rows with a 1 for each indicator that has a column. */
  public Documents encoded(Map<String, Integer> columns, int width) {
    if (indicators.isEmpty() && width == rows.width()) {
      return new Documents(rows, texts);
    }
    RowBlockBuilder encoded = new RowBlockBuilder(width);
    int categories = indicators.size() / rows.rows();
    for (int row = 0; row < rows.rows(); row++) {
      encoded.addAll(rows, row, 0);
      for (String indicator : indicators.subList(row * categories, (row + 1) * categories)) {
        Integer column = columns.get(indicator);
        if (column != null) {
          encoded.add(column, 1);
        }
      }
      encoded.facts().copy(rows.facts(), row);
      encoded.endRow();
    }
    return new Documents(encoded.build(width), texts);
  }
}

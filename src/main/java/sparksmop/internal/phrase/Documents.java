package sparksmop.internal.phrase;

import java.util.List;
import sparksmop.internal.matrix.rows.RowBlock;

/**
 * Rows whose text is not yet cut.
 *
 * @param texts row by row, the document in each text column
 */
public record Documents(RowBlock rows, List<String> texts) {
  /**
   * A batch ends at this much {@link Phrasing#work}, as a block does at {@link RowBlock#ENTRIES}.
   */
  public static final int MOST_WORK = 1 << 22;

  public List<String> ofRow(int row) {
    int each = texts.size() / rows.rows();
    return texts.subList(row * each, (row + 1) * each);
  }
}

package sparksmop.internal.matrix.block;

import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.linalg.panel.PanelKernels;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;

/** Stores input that is already by columns, and so needs no transposition. */
public final class ColumnPacker {
  private ColumnPacker() {}

  /** About how many two-bit columns of so many rows fill one block. */
  public static int twoBitColumnsPerBlock(int rows) {
    int tiles =
        CompressedColumns.BLOCK_WORDS / (TwoBitVector.wordsFor(rows) + 1) / PanelKernels.TILE;
    return Math.max(tiles, 1) * PanelKernels.TILE;
  }

  /**
   * The blocks of some whole units. Two-bit columns alone become one block, however many they are.
   *
   * @param columns by group, and ascending within one
   */
  public static List<ColumnBlock> pack(List<Column> columns, int height, Layout layout) {
    int[] ids = columns.stream().mapToInt(column -> (int) column.id()).toArray();
    Bucket all = new Bucket(0, 1, layout);
    List<TwoBitVector> coded =
        columns.stream().map(Column::coded).filter(Objects::nonNull).toList();
    if (coded.size() == ids.length && ids.length > 0) {
      return List.of(new TwoBitBlock(StoredMembers.of(ids, layout, all), coded));
    }
    int[] starts = new int[ids.length + 1];
    IntStream.Builder rows = IntStream.builder();
    DoubleStream.Builder entries = DoubleStream.builder();
    for (int j = 0; j < ids.length; j++) {
      int[] ownRows = columns.get(j).rows();
      double[] values = columns.get(j).values();
      starts[j + 1] = starts[j];
      for (int k = 0; k < values.length; k++) {
        if (values[k] != 0) {
          rows.add(ownRows == null ? k : ownRows[k]);
          entries.add(values[k]);
          starts[j + 1]++;
        }
      }
    }
    return new CompressedColumns(
            height, ids, starts, rows.build().toArray(), entries.build().toArray())
        .toBlocks(layout, all);
  }
}

package sparksmop.internal.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.SourceContract;
import sparksmop.internal.matrix.TestMatrix;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.testing.TestSpark;

class SparkSourcesTest extends SourceContract {
  @Override
  protected ShapedSource open(List<RowBlock> blocks, Layout layout) {
    return open(blocks, layout, 3);
  }

  @Test
  void manyPartitionsNameTheirBestAndSendOnlyTheWinners() {
    TestMatrix matrix = TestMatrix.mixed(10, 400, 5);
    ScanRequest request = best(matrix.b(), 4);
    try (ColumnSource local = LocalSources.open(matrix.blocks(4), PLAIN);
        ColumnSource spread = open(matrix.blocks(4), PLAIN, 20)) {
      assertEquals(0, ((StoredSource) spread).shipped(request));
      assertEquals(
          scan(local, request).candidates().stream().map(Column::id).toList(),
          scan(spread, request).candidates().stream().map(Column::id).toList());
    }
  }

  @Test
  void fetchesMoreThanOneTaskMaySend() {
    TestMatrix matrix = TestMatrix.mixed(5000, 1000, 6);
    List<double[]> columns = matrix.columns(0);
    try (ColumnSource source = open(matrix.blocks(500), PLAIN, 1)) {
      for (Column column : source.fetch(LongStream.range(0, 1000).toArray())) {
        assertArrayEquals(columns.get((int) column.id()), TestMatrix.dense(column, 5000), 1e-300);
      }
    }
  }

  @Test
  void limitsAreSettingsThatRefusalsName() {
    List<RowBlock> blocks = TestMatrix.mixed(30, 8, 1).blocks(5);
    Layout stored = new Layout(null, 3, true);
    for (String limit : List.of("maxRows", "maxColumns", "maxExpansionBytes")) {
      String key = "spark.smop." + limit;
      assertRefused("raise " + key, () -> Setting.with(key, 29, () -> open(blocks, stored)));
    }
    assertRefused("spark.smop.partitions must be", () -> open(blocks, PLAIN, 0));
  }

  private static ShapedSource open(List<RowBlock> blocks, Layout layout, int partitions) {
    Rows rows = new Rows(TestSpark.context().parallelize(blocks, 3), true);
    return Setting.with("spark.smop.partitions", partitions, () -> SparkSources.open(rows, layout));
  }
}

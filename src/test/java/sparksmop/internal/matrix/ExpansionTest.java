package sparksmop.internal.matrix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.matrix.SourceContract.assertRefused;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Groups;
import sparksmop.internal.matrix.poly.Expansion;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.ShapedSource;

class ExpansionTest {
  private static final Limits LIMITS = Limits.read(setting -> null, 2, 1L << 32);

  /** Seven shares cut runs of suffixes, and 1100 rows make three slabs. */
  @ParameterizedTest
  @CsvSource({"1100, 6, 4, 5", "5, 13, 5, 11", "3, 150, 2, 7"})
  void tilesCoverEveryColumnOnceAndSplitNoGroup(int rows, int width, int degree, int groupSize) {
    TestMatrix matrix = TestMatrix.mixed(rows, width, 3);
    Layout layout = new Layout(Groups.ofSize(groupSize), degree, false);
    List<RowBlock> blocks = matrix.blocks(400);
    Tiling tiling =
        new Tiling(Expansion.of(blocks, shape(blocks, layout), degree, LIMITS), layout, 7);
    List<double[]> columns = matrix.columns(degree);
    Scaling scaling = new Scaling(Scaling.Spread.STANDARD_DEVIATION, matrix.weights(), null);
    double[] correlations = new double[columns.size()];
    for (int share = 0; share < 7; share++) {
      tiling
          .share(share)
          .forEachRemaining(
              tile -> {
                int first = (int) tile.members().id(0);
                assertEquals(0, first % groupSize);
                double[] out = new double[tile.members().size()];
                tile.correlate(matrix.b(), out);
                double[] spreads = tile.spreads(scaling);
                for (int j = 0; j < out.length; j++) {
                  correlations[first + j] += out[j];
                  double spread = scaling.spreadOf(null, columns.get(first + j), 0, rows);
                  assertEquals(spread, spreads[j], 1e-10 * spread);
                }
              });
    }
    assertArrayEquals(
        columns.stream().mapToDouble(column -> TestMatrix.dot(column, matrix.b())).toArray(),
        correlations,
        1e-10);
  }

  @Test
  void findsTheBestColumnBeyondTwoToThe31() {
    int width = 2350;
    double[][] a = {new Random(1).doubles(width, -1, 1).toArray()};
    a[0][width - 2] = 3;
    a[0][width - 1] = -2;
    TestMatrix matrix = new TestMatrix(a, new double[] {1}, new double[] {1});
    long count = (width + 3L) * (width + 2) * (width + 1) / 6;
    assertTrue(count - 4 > 1L << 31);
    try (ColumnSource source = LocalSources.open(matrix.blocks(1), new Layout(null, 3, false))) {
      assertEquals(count, source.columns());
      // The last four columns are 27, −18, 12 and −8; the driver holds the first of them.
      ScanResult result =
          SourceContract.scan(
              source,
              ScanRequest.of(
                      new double[][] {{1}},
                      new double[] {10},
                      new Scoring(false, 0, false),
                      new long[] {count - 4},
                      5)
                  .withDistinct(true));
      assertEquals(18, result.largest()[0]);
      assertEquals(
          List.of(count - 3, count - 2), result.candidates().stream().map(Column::id).toList());
      assertArrayEquals(new double[] {-18}, result.candidates().get(0).values());
      assertArrayEquals(new double[] {-8}, source.fetch(new long[] {count - 1}).get(0).values());
    }
  }

  @Test
  void storesTheColumnsOfWideSparseRows() {
    RowBlockBuilder builder = new RowBlockBuilder(false, () -> "a test row");
    builder.add(59_998, 2);
    builder.add(59_999, 3);
    builder.endRow(1, 1);
    try (ShapedSource source =
        LocalSources.open(List.of(builder.build(60_000)), new Layout(null, 2, false))) {
      assertTrue(source.storedBytes() > 0);
      Column best =
          SourceContract.scan(source, SourceContract.best(source.labels(), 1)).candidates().get(0);
      assertEquals(60_002L * 60_001 / 2 - 1, best.id());
      assertArrayEquals(new double[] {9}, best.values());
    }
  }

  @Test
  void storesARowLongerThanABlock() {
    double[][] a = {new Random(2).doubles(1100, 1, 2).toArray()};
    TestMatrix matrix = new TestMatrix(a, new double[] {1}, new double[] {1});
    try (ColumnSource source = LocalSources.open(matrix.blocks(1), new Layout(null, 2, true))) {
      assertTrue(source.columns() > RowBlock.ENTRIES);
      Scoring l1 = new Scoring(false, 0, false);
      Histogram all =
          SourceContract.scan(
                  source,
                  ScanRequest.of(new double[][] {{1}}, new double[1], l1, new long[0], 1)
                      .withHistograms(true))
              .histograms()
              .get(0);
      assertEquals(source.columns(), Arrays.stream(all.counts()).sum());
      double total = matrix.columns(2).stream().mapToDouble(column -> column[0]).sum();
      assertEquals(total, Arrays.stream(all.sums()).sum(), 1e-10 * total);
    }
  }

  @Test
  void anInputTooLargeForEachProcessIsStoredOrRefused() {
    Layout layout = new Layout(null, 3, false);
    Shape shape = shape(TestMatrix.mixed(100, 8, 1).blocks(100), layout);
    assertTrue(Expansion.suits(shape, layout, LIMITS));
    Limits small = Limits.read(Map.of("spark.smop.maxImplicitBytes", "1000")::get, 2, 1000);
    assertFalse(Expansion.suits(shape, layout, small));
    assertRefused("spark.smop.maxExpansionBytes", () -> shape.checkStoredExpansion(small));
  }

  private static Shape shape(List<RowBlock> blocks, Layout layout) {
    return Shape.of(RowSummary.of(blocks, layout.polyDegree()), layout, LIMITS);
  }
}

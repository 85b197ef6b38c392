package sparksmop.internal.spark.genotype;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.Target;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.SourceContract;
import sparksmop.internal.matrix.TestMatrix;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.testing.TestSpark;

class DatasetColumnsTest {
  private static final RowFacts LABELS = RowFacts.of(new double[] {1, 2, 4}, null);
  private static final Layout PLAIN = new Layout(null, 0, false);

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void numbersColumnsByNameAndFillsTheirGaps(int groupSize) {
    Dataset<Row> dataset =
        dataset(
                row(10, 0.5, -1.5, 7.0),
                row(2, 2.0, null, 1.0),
                row(9, 0.0, 0.0, 0.0),
                row(0, Double.NaN, 0.0, 1.0),
                row(33, 1.0, 2.0, 0.0))
            .repartition(3);
    List<double[]> expected =
        List.of(
            new double[] {0.5, 0, 1},
            new double[] {2, 1.5, 1},
            new double[3],
            new double[] {0.5, -1.5, 7},
            new double[] {1, 2, 0});
    Groups groups = groupSize == 0 ? null : Groups.ofSize(groupSize);
    TestSpark.session().conf().set("spark.smop.partitions", 2);
    try (ColumnSource source =
        DatasetColumns.open(dataset, "name", "values", LABELS, new Layout(groups, 0, false))) {
      for (Column column : source.fetch(new long[] {0, 1, 2, 3, 4})) {
        assertArrayEquals(expected.get((int) column.id()), TestMatrix.dense(column, 3));
      }
      assertNotNull(source.fetch(new long[] {1}).get(0).coded());
      SourceContract.checkScans(source, expected, groups, new double[] {1, 0.5, 2});
    } finally {
      TestSpark.session().conf().unset("spark.smop.partitions");
    }
    assertEquals(List.of("10", "0"), DatasetColumns.names(dataset, "name", new long[] {3, 0}));
  }

  @Test
  void thePublicApiNamesTheChosenColumns() {
    Data data =
        Data.ofColumns(
            dataset(row(70, 0.0, 1.0, 2.0), row(8, 1.0, 0.0, 1.0)),
            "name",
            "values",
            new double[] {1, 3, 5});
    Solution solution =
        Smop.solve(data, Target.rhoRatio(0.5), Settings.defaults().withIntercept(true));
    assertEquals(List.of("70"), data.columnNames(solution.coefficients().indices()));
    assertArrayEquals(new double[] {1}, solution.coefficients().values(), 1e-5);
  }

  @Test
  void refusesBadRowsByName() {
    refused(
        "two rows of the Dataset are named '7'",
        dataset(row(7, 1.0, 0.0, 1.0), row(7, 2.0, 0.0, 1.0)));
    refused("'7' has 2 values, but there are 3 labels", dataset(row(7, 1.0, 0.0)));
    refused("value 1 of '7' is Infinity", dataset(row(7, 1.0, Double.POSITIVE_INFINITY, 0.0)));
    refused("must hold arrays of numbers", dataset().withColumn("values", functions.lit(1)));
    refused("no feature columns", dataset());
  }

  private static void refused(String words, Dataset<Row> dataset) {
    SourceContract.assertRefused(
        words, () -> DatasetColumns.open(dataset, "name", "values", LABELS, PLAIN));
  }

  private static Row row(int name, Double... values) {
    return RowFactory.create(name, values);
  }

  private static Dataset<Row> dataset(Row... rows) {
    return TestSpark.session()
        .createDataFrame(List.of(rows), StructType.fromDDL("name int, `values` array<double>"));
  }
}

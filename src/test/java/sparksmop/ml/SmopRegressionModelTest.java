package sparksmop.ml;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.Trained;
import sparksmop.internal.stage.VectorNames;
import sparksmop.testing.TestSpark;

class SmopRegressionModelTest {
  private final SparkSession spark = TestSpark.session();

  /** 1 + 2·heat − acid, of the features heat, flow and acid. */
  private final SmopRegressionModel linear =
      model(
          new LinearModel(new long[] {0, 2}, new double[] {2, -1}, 1, 3, 0),
          Map.of(0, "heat", 1, "flow", 2, "acid"));

  @Test
  void columnsPastTheRangeOfAVectorPredictAndSave(@TempDir Path folder) throws IOException {
    int width = 3000;
    long index = new Monomials(width, 3).index(new int[] {2990, 2990, 2999});
    assertTrue(index > 1L << 32);
    LinearModel cubic = new LinearModel(new long[] {index}, new double[] {0.5}, 1, width, 3);
    String path = folder.resolve("model").toString();
    model(cubic, Map.of(2990, "heat")).save(path);
    SmopRegressionModel loaded = SmopRegressionModel.load(path);

    assertEquals(
        1 + 0.5 * 3 * 3 * 4,
        loaded.predict(Vectors.sparse(width, new int[] {2990, 2999}, new double[] {3, 4})));
    assertEquals(
        List.of(RowFactory.create(index, "heat^2*features[2999]", 0.5)),
        loaded.coefficientTable().collectAsList());
    String message =
        assertThrows(UnsupportedOperationException.class, loaded::coefficients).getMessage();
    assertTrue(message.contains("use coefficientTable"), message);
  }

  @Test
  void arraysPredictAndANullThatIsReadGivesNull() {
    Dataset<Row> rows =
        spark.sql(
            "SELECT explode(array(array(3, 9, 5), array(3, null, 5), array(null, 9, 5), null))"
                + " AS `new.features`");
    List<Row> predicted = linear.setFeaturesCol("new.features").transform(rows).collectAsList();

    assertEquals(
        Arrays.asList(2.0, 2.0, null, null), predicted.stream().map(row -> row.get(1)).toList());
  }

  @Test
  void aRowOfAnotherWidthIsRefused() {
    assertEquals(
        "the model has 3 features, but a row has 4",
        assertThrows(InvalidInputException.class, () -> linear.predict(Vectors.zeros(4)))
            .getMessage());
  }

  @Test
  void featuresMayBeRenamedButNotReordered() {
    Dataset<Row> row = spark.sql("SELECT 3 AS heat, 4 AS warmth, 9 AS flow, 5 AS acid");
    VectorAssembler assembler = new VectorAssembler().setOutputCol("features");
    Dataset<Row> renamed =
        assembler.setInputCols(new String[] {"warmth", "flow", "acid"}).transform(row);
    Dataset<Row> reordered =
        assembler.setInputCols(new String[] {"flow", "heat", "acid"}).transform(row);

    assertArrayEquals(new double[] {4}, Sample.column(linear.transform(renamed), "prediction"));
    String message =
        assertThrows(InvalidInputException.class, () -> linear.transform(reordered)).getMessage();
    assertTrue(message.contains("expects 'heat' at index 0 of 'features', which holds 'flow'"));
  }

  private static SmopRegressionModel model(LinearModel coefficients, Map<Integer, String> names) {
    return new SmopRegressionModel(
        "model",
        ModelData.of(
            new Trained(
                FitResult.start(coefficients, 1, new long[0]),
                null,
                null,
                new VectorNames("features", names),
                new double[0])),
        null);
  }
}

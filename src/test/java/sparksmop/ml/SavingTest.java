package sparksmop.ml;

import static org.apache.spark.ml.functions.vector_to_array;
import static org.apache.spark.sql.functions.col;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.InvalidInputException;
import sparksmop.testing.TestSpark;

class SavingTest {
  /** Never regenerated. Every later release must open these files as they are. */
  private static final String VERSION_1 = "src/test/resources/saved-models/v1/";

  private static final String VERSION_3 = "src/test/resources/saved-models/v3/";

  private static final String B45A59F = "src/test/resources/release-b45a59f/";

  private static final double[] WEIGHTS = {1, 1, 1, 1, 1, 1, 1, 1, 1, Double.POSITIVE_INFINITY};

  private final Dataset<Row> runs = Sample.runs();

  @Test
  void aPipelineSurvivesSavingBeforeAndAfterFitting(@TempDir Path folder) throws IOException {
    PipelineStage[] stages = {
      new VectorAssembler().setInputCols(new String[] {"heat", "flow", "acid"}).setOutputCol("x"),
      new SmopRegression()
          .setFeaturesCol("x")
          .setPolyDegree(2)
          .setRhoRatio(0.1)
          .setPenaltyWeights(WEIGHTS)
          .setRefit(true)
    };
    new Pipeline().setStages(stages).save(folder + "/unfitted");
    PipelineModel fitted = Pipeline.load(folder + "/unfitted").fit(runs);
    fitted.save(folder + "/fitted");
    PipelineModel loaded = PipelineModel.load(folder + "/fitted");

    assertIsTheTrueModel(loaded);
    assertEquals(model(fitted).coefficients(), model(loaded).coefficients());
    assertEquals(model(fitted).uid(), model(loaded).uid());
    assertThrows(IOException.class, () -> model(fitted).save(folder + "/fitted"));
  }

  @Test
  void formatVersion1StillOpens() {
    PipelineModel pipeline = PipelineModel.load(VERSION_1 + "pipeline");
    assertIsTheTrueModel(pipeline);

    SmopRegression estimator = SmopRegression.load(VERSION_1 + "estimator");
    Dataset<Row> assembled = pipeline.stages()[0].transform(runs);
    SmopRegressionModel cold = estimator.fit(assembled);
    SmopRegressionModel warm = estimator.setWarmStart(model(pipeline)).fit(assembled);
    assertArrayEquals(
        model(pipeline).coefficients().toArray(), warm.coefficients().toArray(), 1e-9);
    assertTrue(warm.summary().solution().passes() < cold.summary().solution().passes());
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "counts", "survival", "classes"})
  void formatVersion3PredictsWhatItDid(String name) {
    Dataset<Row> rows = csv(VERSION_3 + "rows.csv");
    Dataset<Row> scored = PipelineModel.load(VERSION_3 + name).transform(rows);
    assertArrayEquals(
        Sample.column(rows, "predicted_" + name), Sample.column(scored, "prediction"), 1e-11);
  }

  @Test
  void aSavedClassifierAndItsPathStillOpen() {
    SmopClassifierModel model = SmopClassifierModel.load(VERSION_1 + "classifier");
    SmopClassifierPath path = SmopClassifierPath.load(VERSION_1 + "classifier-path");
    assertEquals(model.coefficients(), path.model(1).coefficients());
    assertArrayEquals(new double[] {1, 2}, model.classes());
    assertEquals("heat", path.model(1).coefficientTable().first().getString(1));
    assertEquals(2, path.solutionPath().validation().orElseThrow().areasUnderRoc().size());
  }

  @Test
  void whatReleaseB45a59fSavedPredictsWhatItDid() {
    String saved = B45A59F + "saved/";
    Dataset<Row> table = csv(B45A59F + "table.csv");
    PipelineModel pipeline = PipelineModel.load(saved + "pipeline");
    Dataset<Row> rows = pipeline.stages()[0].transform(table);
    assertStored("pipeline", pipeline.transform(table), "prediction", 1e-11);

    SmopRegressionModel regression = SmopRegressionModel.load(saved + "regression-model");
    assertStored("regression-model", regression.transform(rows), "prediction", 1e-11);
    SmopRegressionModel joint = SmopRegressionModel.load(saved + "multi-task-model");
    assertStored("multi-task-model", joint.transform(rows), "prediction_height", 1e-11);
    SmopRegressionModel best = SmopRegressionPath.load(saved + "regression-path").bestModel();
    assertStored("regression-path", best.transform(rows), "prediction", 1e-11);
    SmopClassifierModel classifier = SmopClassifierModel.load(saved + "classifier-model");
    assertClassifies("classifier-model", classifier, rows, 1e-11);
    assertClassifies(
        "classifier-path",
        SmopClassifierPath.load(saved + "classifier-path").bestModel(),
        rows,
        1e-11);

    SmopRegressionModel refitted =
        SmopRegression.load(saved + "regression").setWarmStart(regression).fit(rows);
    assertStored("regression-model", refitted.transform(rows), "prediction", 1e-3);
    assertClassifies(
        "classifier-model",
        SmopClassifier.load(saved + "classifier").setWarmStart(classifier).fit(rows),
        rows,
        1e-3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"formatVersion\":1 | \"formatVersion\":99 | format version 99",
        "ml.SmopRegression | ml.Other | it holds a sparksmop.ml.Other",
        "\"paramMap\":{ | \"paramMap\": | damaged",
        "\"refit\" | \"refat\" | refat"
      })
  void whatCannotBeReadIsRefused(String old, String changed, String expected, @TempDir Path folder)
      throws IOException {
    String saved = Files.readString(Path.of(VERSION_1, "estimator/metadata/part-00000"));
    Files.writeString(folder.resolve("metadata"), saved.replace(old, changed));

    String message =
        assertThrows(InvalidInputException.class, () -> SmopRegression.load(folder.toString()))
            .getMessage();
    assertTrue(message.contains(folder.toString()) && message.contains(expected), message);
  }

  private static void assertClassifies(
      String name, SmopClassifierModel model, Dataset<Row> rows, double tolerance) {
    Dataset<Row> scored =
        model
            .transform(rows)
            .withColumn("second", vector_to_array(col("probability"), "float64").getItem(1));
    assertStored(name, scored, "prediction", 0);
    assertStored(name + " probability", scored, "second", tolerance);
  }

  private static void assertStored(
      String name, Dataset<Row> scored, String column, double tolerance) {
    double[] stored = Sample.column(csv(B45A59F + "saved/predictions.csv"), name);
    assertArrayEquals(stored, Sample.column(scored, column), tolerance, name);
  }

  private static Dataset<Row> csv(String file) {
    return TestSpark.session().read().option("header", true).option("inferSchema", true).csv(file);
  }

  private void assertIsTheTrueModel(PipelineModel pipeline) {
    SmopRegressionModel model = model(pipeline);
    assertFalse(model.hasSummary());
    assertArrayEquals(WEIGHTS, model.getPenaltyWeights());
    assertEquals(
        List.of("heat", "flow*acid"),
        model.coefficientTable().select("name").as(Encoders.STRING()).collectAsList());
    assertArrayEquals(
        Sample.column(runs, "label"), Sample.column(pipeline.transform(runs), "prediction"), 1e-9);
  }

  private static SmopRegressionModel model(PipelineModel pipeline) {
    return (SmopRegressionModel) pipeline.stages()[1];
  }
}

package sparksmop.ml;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;

class SmopClassifierTest {
  private final Dataset<Row> data =
      Sample.data()
          .selectExpr("features", "weight", "double(label + 9 * sin(99 * weight) > 9) AS label")
          .coalesce(1);

  @Test
  void mllibsEvaluatorsAgreeWithTheSummaryAndEvaluate() {
    SmopClassifierModel model = new SmopClassifier().setRhoRatio(0.93).fit(data);
    Dataset<Row> predicted = model.transform(data);
    SmopClassifierSummary summary = model.summary();
    SmopClassifierModel.ClassifierEvaluation evaluation = model.evaluate(data);
    MulticlassClassificationEvaluator classes = new MulticlassClassificationEvaluator();
    double[] expected = {
      new BinaryClassificationEvaluator().evaluate(predicted),
      classes.setMetricName("accuracy").evaluate(predicted),
      2 * classes.setMetricName("logLoss").evaluate(predicted)
    };
    assertArrayEquals(
        expected,
        new double[] {summary.areaUnderROC(), summary.accuracy(), summary.deviance()},
        1e-9);
    assertArrayEquals(
        expected,
        new double[] {evaluation.areaUnderROC(), evaluation.accuracy(), evaluation.deviance()},
        1e-9);
  }

  @Test
  void lambdaOverTheTotalWeightIsMllibsRegParam() {
    SmopClassifierModel ours =
        new SmopClassifier().setLambdaValue(4).setWeightCol("weight").setTol(1e-9).fit(data);
    LogisticRegressionModel theirs =
        new LogisticRegression()
            .setWeightCol("weight")
            .setElasticNetParam(1)
            .setRegParam(4 / Arrays.stream(Sample.W).sum())
            .setTol(1e-12)
            .fit(data);
    assertTrue(ours.coefficients().numNonzeros() > 0);
    assertArrayEquals(theirs.coefficients().toArray(), ours.coefficients().toArray(), 1e-4);
  }

  @Test
  void aSavedPathPredictsInTheLabelsOwnValues(@TempDir Path folder) throws IOException {
    Dataset<Row> signed = data.selectExpr("features", "2 * label - 1 AS label");
    SmopClassifierPath path =
        new SmopClassifier().fitPath(signed, PathSettings.adaptive().withFolds(3, 0));
    path.save(folder + "/path");
    SmopClassifierPath loaded = SmopClassifierPath.load(folder + "/path");
    assertArrayEquals(
        Sample.column(path.points(), "validationAreaUnderRoc"),
        Sample.column(loaded.points(), "validationAreaUnderRoc"));
    SmopClassifierModel model = loaded.bestModel();
    assertEquals(path.bestModel().coefficients(), model.coefficients());
    assertEquals(-1, Sample.column(model.setThreshold(1).transform(signed), "prediction")[0]);
    assertEquals(1, Sample.column(model.setThreshold(0).transform(signed), "prediction")[0]);
    assertThrows(InvalidInputException.class, () -> model.evaluate(data));
  }

  @Test
  void severalLabelsGiveModelsThatCanBeChained() {
    Dataset<Row> two =
        data.selectExpr("features", "label AS a", "if(weight > 2.8, null, 1 - label) AS b");
    List<SmopClassifierModel> models =
        new SmopClassifier().setLambdaValue(3).fitLabels(two, List.of("a", "b"));
    Dataset<Row> both = models.get(1).transform(models.get(0).transform(two));
    assertTrue(List.of(both.columns()).containsAll(List.of("probability_a", "prediction_b")));
    assertEquals(two.na().drop().count(), models.get(1).summary().numInstances());
    assertTrue(
        models.get(0).coefficients().apply(0) > 0 && models.get(1).coefficients().apply(0) < 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"elastic-net", "fused", "multi-task"})
  void validatedPathsOfSeveralLabelsReportAndStartAnotherFit(String penalty) {
    Dataset<Row> two = data.selectExpr("features", "weight", "label AS a", "1 - label AS b");
    List<String> labels = List.of("a", "b");
    SmopClassifier estimator = new SmopClassifier().setPenalty(penalty).setWeightCol("weight");
    List<SmopClassifierPath> paths =
        estimator.fitPaths(two, PathSettings.ofRhoRatios(1, 0.93).withFolds(2, 0), labels);
    assertTrue(paths.get(1).reportHtml().contains("Deviance"));

    List<SmopClassifierModel> starts = paths.stream().map(path -> path.model(1)).toList();
    // With no time to improve on it, the answer is the start.
    estimator.setWarmStarts(starts).setRhoRatio(0.93).setTimeLimit(0);
    assertTrue(starts.get(1).coefficients().apply(0) < 0);
    assertArrayEquals(
        starts.get(1).coefficients().toArray(),
        estimator.fitLabels(two, labels).get(1).coefficients().toArray(),
        1e-5);
  }
}

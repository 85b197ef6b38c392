package sparksmop.ml;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.testing.TestSpark;

/** Counts, survival and many classes in Spark ML. */
class OtherLossesTest {
  private static final PathSettings VALIDATED =
      PathSettings.ofRhoRatios(0.99, 0.95, 0.9).withFolds(3, 0);

  @TempDir Path scratch;

  private static Dataset<Row> rows() {
    Random random = new Random(4);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 90; i++) {
      Double[] x = Stream.generate(random::nextGaussian).limit(6).toArray(Double[]::new);
      x[i % 3] += 2;
      double exposure = random.nextDouble();
      rows.add(
          RowFactory.create(
              x,
              5.0 * (i % 3),
              Math.floor(Math.exp(x[0] / 2 + exposure)),
              exposure,
              Math.ceil(50 * random.nextExponential() * Math.exp(-x[1])),
              i % 4 > 0,
              "site " + i % 2));
    }
    return TestSpark.session()
        .createDataFrame(
            rows,
            StructType.fromDDL(
                "features array<double>, kind double, visits double, exposure double, time double, censor boolean, site string"))
        .coalesce(1);
  }

  private static double sum(Dataset<Row> rows, String expression) {
    return rows.selectExpr("sum(" + expression + ")").first().getDouble(0);
  }

  @Test
  void countsArePredictedAtTheirExposure() throws IOException {
    new SmopRegression()
        .setLoss("poisson")
        .setLabelCol("visits")
        .setOffsetCol("exposure")
        .setRhoRatio(0.6)
        .fit(rows())
        .save(scratch + "/model");
    SmopRegressionModel model = SmopRegressionModel.load(scratch + "/model");
    assertEquals(0, sum(model.transform(rows()), "visits - prediction"), 1e-7);
    assertTrue(model.evaluate(rows()).r2() > 0.5);
    assertEquals(Math.exp(model.intercept()), model.predict(Vectors.zeros(6)), 1e-12);
    assertThrows(InvalidInputException.class, () -> model.transform(rows().drop("exposure")));
    assertThrows(
        InvalidInputException.class,
        () ->
            new SmopRegression()
                .setLoss("logistic")
                .setLabelCol("censor")
                .setRhoRatio(0.9)
                .fit(rows()));
  }

  @Test
  void aSavedSurvivalPathKeepsEachPointsBaseline() throws IOException {
    SmopRegressionPath path =
        new SmopRegression()
            .setLoss("cox")
            .setTies("breslow")
            .setLabelCol("time")
            .setStrataCol("site")
            .fitPath(rows(), VALIDATED);
    assertTrue(path.points().selectExpr("max(validationConcordance)").first().getDouble(0) > 0.7);
    assertEquals(path.model(1).summary().concordance(), path.model(1).concordance(rows()), 1e-12);
    path.save(scratch + "/path");
    SmopRegressionPath loaded = SmopRegressionPath.load(scratch + "/path");
    assertEquals(path.solutionPath().validation(), loaded.solutionPath().validation());
    loaded.model(1).save(scratch + "/model");
    SmopRegressionModel model = SmopRegressionModel.load(scratch + "/model");
    // Breslow's cumulative hazards at the rows' own times add up to the number of events.
    double[] times =
        IntStream.rangeClosed(0, (int) rows().selectExpr("max(time)").first().getDouble(0))
            .asDoubleStream()
            .toArray();
    assertEquals(
        0,
        sum(model.withSurvival(rows(), "chances", times), "int(censor) + ln(chances[int(time)])"),
        1e-7);
    assertThrows(UnsupportedOperationException.class, () -> model.evaluate(rows()));
    assertThrows(
        InvalidInputException.class,
        () -> model.concordance(rows().withColumn("censor", functions.expr("int(censor) + 1"))));
    SmopRegressionModel byNumber =
        new SmopRegression()
            .setLoss("cox")
            .setLabelCol("time")
            .setStrataCol("site")
            .setRhoRatio(1)
            .fit(rows().withColumn("site", functions.lit(1)));
    assertEquals(
        rows().count(),
        byNumber
            .withSurvival(rows().withColumn("site", functions.lit(1.0)), "chances", times)
            .where("chances[0] > 0")
            .count());
  }

  @Test
  void eachOfThreeClassesHasItsCoefficients() throws IOException {
    SmopClassifierPath path = new SmopClassifier().setLabelCol("kind").fitPath(rows(), VALIDATED);
    SmopClassifierModel fitted = path.bestModel();
    assertTrue(path.reportHtml().contains("Confusion matrix"));
    assertEquals(fitted.summary().deviance(), fitted.evaluate(rows()).deviance(), 1e-12);
    assertEquals(fitted.summary().accuracy(), fitted.evaluate(rows()).accuracy(), 1e-12);
    path.save(scratch + "/path");
    SmopClassifierPath loaded = SmopClassifierPath.load(scratch + "/path");
    assertEquals(3, loaded.points().where("validationErrorRate < 0.5").count());
    assertTrue(loaded.reportHtml().contains("Largest effects for"));
    loaded.bestModel().save(scratch + "/model");
    SmopClassifierModel model = SmopClassifierModel.load(scratch + "/model");
    assertEquals(
        List.of(
            RowFactory.create(0L, 0.0), RowFactory.create(1L, 5.0), RowFactory.create(2L, 10.0)),
        model.coefficientTable().select("index", "class").collectAsList());
    Row first = model.transform(rows()).first();
    Vector features =
        Vectors.dense(first.<Double>getList(0).stream().mapToDouble(x -> x).toArray());
    double[] scores = model.coefficientMatrix().multiply(features).toArray();
    Arrays.setAll(scores, k -> scores[k] + model.interceptVector().apply(k));
    assertArrayEquals(scores, first.<Vector>getAs("rawPrediction").toArray(), 1e-12);
    assertEquals(fitted.predictProbability(features), first.getAs("probability"));
    assertEquals(fitted.predict(features), first.<Double>getAs("prediction"));
    assertThrows(UnsupportedOperationException.class, model::coefficients);
  }
}

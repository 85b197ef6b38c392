package sparksmop.ml;

import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.RegressionColumns;
import sparksmop.internal.ml.saved.StageReader;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.Trained;

/** A sparse linear model in the input's units: with the refit Param, the least-squares one. */
public final class SmopRegressionModel extends SmopModel<SmopRegressionModel>
    implements SmopRegressionParams {
  private static final long serialVersionUID = 1L;

  private transient @Nullable LossFamily family;

  /** How well a model predicts some rows, under MLlib's names. The means are weighted. */
  public record RegressionEvaluation(
      Dataset<Row> predictions,
      long numInstances,
      double r2,
      double rootMeanSquaredError,
      double meanSquaredError,
      double meanAbsoluteError) {}

  SmopRegressionModel(String uid, ModelData data, @Nullable Trained trained) {
    super(uid, data, trained);
    ParamRules.setDefaults(this);
  }

  public static MLReader<SmopRegressionModel> read() {
    return new StageReader<>(
        SmopRegressionModel.class,
        (uid, saved) -> new SmopRegressionModel(uid, ModelData.fromJson(saved), null),
        model -> model);
  }

  public static SmopRegressionModel load(String path) {
    return read().load(path);
  }

  /**
   * The model in a result folder of any front end. It reads the features column or, where the data
   * has none, the columns that it was fitted to, by name.
   */
  public static SmopRegressionModel open(String folder) {
    return open(folder, null);
  }

  /** The same at a point of a path: "min", "1se", its number, or null for the one that it chose. */
  public static SmopRegressionModel open(String folder, @Nullable String point) {
    return only(openLabels(folder, point));
  }

  /** The same for each of several labels, with output columns as {@code fitLabels} names them. */
  public static List<SmopRegressionModel> openLabels(String folder, @Nullable String point) {
    return openLabels(folder, point, false);
  }

  /** The same with the least-squares coefficients, if the fit had a refit and this asks for it. */
  public static List<SmopRegressionModel> openLabels(
      String folder, @Nullable String point, boolean refit) {
    return openEach(
        folder,
        point,
        refit,
        false,
        data ->
            new SmopRegressionModel(
                Identifiable$.MODULE$.randomUID("SmopRegressionModel"), data, null));
  }

  /** The label's expected value, or the relative risk. It takes any offset as 0. */
  public double predict(Vector features) {
    return family().mean(predictor.scores(features)[0]);
  }

  public SmopRegressionSummary summary() {
    return new SmopRegressionSummary(summarised());
  }

  /**
   * Measures the model on labelled rows, leaving out those whose label or prediction is missing.
   */
  public RegressionEvaluation evaluate(Dataset<?> dataset) {
    if (family().isSurvival()) {
      throw new UnsupportedOperationException(
          "a relative risk is no estimate of a time; use concordance");
    }
    Dataset<Row> rows = scored(dataset, () -> List.of(mean(dataset).as("score")));
    long count = count(rows);
    // Not MLlib's RegressionMetrics, whose r2 is slightly off under weights.
    double centre = rows.selectExpr("sum(weight * label) / sum(weight)").first().getDouble(0);
    Row means =
        rows.withColumn("centre", functions.lit(centre))
            .selectExpr(
                "sum(weight * pow(label - centre, 2)) / sum(weight)",
                "sum(weight * pow(label - score, 2)) / sum(weight)",
                "sum(weight * abs(label - score)) / sum(weight)")
            .first();
    double error = means.getDouble(1);
    return new RegressionEvaluation(
        transform(dataset),
        count,
        1 - error / means.getDouble(0),
        Math.sqrt(error),
        error,
        means.getDouble(2));
  }

  /** Harrell's C of a survival model on labelled rows, which the driver collects. */
  public double concordance(Dataset<?> dataset) {
    requireSurvival("concordance");
    Dataset<Row> rows =
        scored(
            dataset,
            () ->
                List.of(
                    score(dataset).as("score"),
                    Columns.named(getCensorCol()).cast("double").as("event"),
                    RegressionColumns.stratum(this, dataset).as("stratum")));
    count(rows);
    return RegressionColumns.concordance(rows);
  }

  /** Adds an array to each row, with its chance of no event up to each of these times. */
  public Dataset<Row> withSurvival(Dataset<?> dataset, String outputCol, double... times) {
    checkInputs(dataset.schema());
    Columns.requireNew("outputCol", outputCol, dataset.schema());

    return Columns.add(
        dataset,
        outputCol,
        RegressionColumns.survival(
            requireSurvival("withSurvival"),
            times,
            score(dataset),
            RegressionColumns.stratum(this, dataset)));
  }

  /**
   * A name for each feature, such as a CountVectorizer's vocabulary. Only those in use are kept.
   */
  public SmopRegressionModel setFeatureNames(String[] names) {
    data = data.named(names);
    return this;
  }

  public SmopRegressionModel setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  public SmopRegressionModel setTextCol(String value) {
    set(textCol(), value);
    return this;
  }

  public SmopRegressionModel setOffsetCol(String value) {
    set(offsetCol(), value);
    return this;
  }

  public SmopRegressionModel setCensorCol(String value) {
    set(censorCol(), value);
    return this;
  }

  public SmopRegressionModel setStrataCol(String value) {
    set(strataCol(), value);
    return this;
  }

  public SmopRegressionModel setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    return Columns.add(dataset, getPredictionCol(), mean(dataset));
  }

  @Override
  public SmopRegressionModel copy(ParamMap extra) {
    return copyInto(new SmopRegressionModel(uid(), data, trained), extra);
  }

  /** Looked up once, as predict needs it for every row. A model's loss has no setter. */
  private LossFamily family() {
    if (family == null) {
      family = ParamRules.stage(this).lossFor(0);
    }
    return family;
  }

  private Column score(Dataset<?> dataset) {
    return predictor.scores(dataset, this).getItem(0);
  }

  private Column mean(Dataset<?> dataset) {
    return RegressionColumns.mean(family(), score(dataset));
  }

  /** Returns the baseline hazard. */
  private Baseline requireSurvival(String method) {
    if (data.baseline() == null) {
      throw new UnsupportedOperationException(method + " needs a model of the cox loss");
    }
    return data.baseline();
  }
}

package sparksmop.ml;

import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ModelData;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.StageReader;
import sparksmop.internal.ml.Trained;

/** A sparse linear model in the input's units: with the refit Param, the least-squares one. */
public final class SmopRegressionModel extends SmopModel<SmopRegressionModel>
    implements SmopRegressionParams {
  private static final long serialVersionUID = 1L;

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

  public double predict(Vector features) {
    return predictor.predict(features);
  }

  public SmopRegressionSummary summary() {
    return new SmopRegressionSummary(summarised());
  }

  /**
   * Measures the model on labelled rows, leaving out those whose label or prediction is missing.
   */
  public RegressionEvaluation evaluate(Dataset<?> dataset) {
    Dataset<Row> rows = scored(dataset);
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

  public SmopRegressionModel setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    return Columns.add(dataset, getPredictionCol(), predictor.column(dataset, getFeaturesCol()));
  }

  @Override
  public SmopRegressionModel copy(ParamMap extra) {
    return copyInto(new SmopRegressionModel(uid(), data, trained), extra);
  }
}

package sparksmop.ml;

import java.util.List;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.ml.ClassVectors;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ModelData;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.StageReader;
import sparksmop.internal.ml.Trained;
import sparksmop.internal.options.Options;

/** A sparse logistic model. Its coefficients give the log-odds of the positive class. */
public final class SmopClassifierModel extends SmopModel<SmopClassifierModel>
    implements SmopClassifierParams {
  private static final long serialVersionUID = 1L;

  /**
   * How well a model predicts some rows. The figures are weighted.
   *
   * @param deviance the mean for a row, which is twice MLlib's logLoss
   */
  public record ClassifierEvaluation(
      Dataset<Row> predictions,
      long numInstances,
      double areaUnderROC,
      double accuracy,
      double deviance) {}

  SmopClassifierModel(String uid, ModelData data, @Nullable Trained trained) {
    super(uid, data, trained);
    if (data.classes().length != 2) {
      throw new IllegalArgumentException("it does not name its two classes");
    }
    ParamRules.setDefaults(this);
  }

  public static MLReader<SmopClassifierModel> read() {
    return new StageReader<>(
        SmopClassifierModel.class,
        (uid, saved) -> new SmopClassifierModel(uid, ModelData.fromJson(saved), null),
        model -> model);
  }

  public static SmopClassifierModel load(String path) {
    return read().load(path);
  }

  /** The label's negative and positive value, in the order of the vectors that are predicted. */
  public double[] classes() {
    return data.classes().clone();
  }

  /** One of {@link #classes()}. */
  public double predict(Vector features) {
    return data.classes()[predictor.predict(features) > cut() ? 1 : 0];
  }

  public Vector predictRaw(Vector features) {
    return ClassVectors.LOG_ODDS.of(predictor.predict(features));
  }

  public Vector predictProbability(Vector features) {
    return ClassVectors.PROBABILITIES.of(predictor.predict(features));
  }

  public SmopClassifierSummary summary() {
    return new SmopClassifierSummary(summarised());
  }

  /** Measures the model on labelled rows, leaving out those whose label or features are missing. */
  public ClassifierEvaluation evaluate(Dataset<?> dataset) {
    double[] classes = data.classes();
    Dataset<Row> scored = scored(dataset);
    long count = count(scored);
    Column label = functions.col("label");
    List<Row> strangers =
        scored.where(functions.not(label.isin(classes[0], classes[1]))).takeAsList(1);
    if (!strangers.isEmpty()) {
      throw new InvalidInputException(
          "the model's classes are %s and %s, but a row has the label %s"
              .formatted(classes[0], classes[1], strangers.get(0).get(0)));
    }
    Dataset<Row> rows = scored.withColumn("label", label.equalTo(classes[1]).cast("double"));
    Row means =
        rows.withColumn("predicted", functions.col("score").gt(cut()).cast("double"))
            .withColumn("margin", functions.expr("(2 * label - 1) * score"))
            .selectExpr(
                "sum(if(predicted = label, weight, 0)) / sum(weight)",
                "2 * sum(weight * (greatest(-margin, 0) + log1p(exp(-abs(margin))))) / sum(weight)")
            .first();
    double area =
        new BinaryClassificationEvaluator()
            .setRawPredictionCol("score")
            .setWeightCol("weight")
            .setNumBins(0)
            .evaluate(rows);
    return new ClassifierEvaluation(
        transform(dataset), count, area, means.getDouble(0), means.getDouble(1));
  }

  /**
   * A name for each feature, such as a CountVectorizer's vocabulary. Only those in use are kept.
   */
  public SmopClassifierModel setFeatureNames(String[] names) {
    data = data.named(names);
    return this;
  }

  public SmopClassifierModel setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  public SmopClassifierModel setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  public SmopClassifierModel setRawPredictionCol(String value) {
    set(rawPredictionCol(), value);
    return this;
  }

  public SmopClassifierModel setProbabilityCol(String value) {
    set(probabilityCol(), value);
    return this;
  }

  public SmopClassifierModel setThreshold(double value) {
    set(threshold(), value);
    return this;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    Column logOdds = predictor.column(dataset, getFeaturesCol());
    double[] classes = data.classes();
    Dataset<Row> rows =
        Columns.add(dataset, getRawPredictionCol(), ClassVectors.LOG_ODDS.of(logOdds));
    rows = Columns.add(rows, getProbabilityCol(), ClassVectors.PROBABILITIES.of(logOdds));
    return Columns.add(
        rows,
        getPredictionCol(),
        functions.when(logOdds.gt(cut()), classes[1]).when(logOdds.isNotNull(), classes[0]));
  }

  @Override
  public SmopClassifierModel copy(ParamMap extra) {
    return copyInto(new SmopClassifierModel(uid(), data, trained), extra);
  }

  /** The threshold as log-odds. */
  private double cut() {
    double threshold = Options.THRESHOLD.checked("threshold", getThreshold());
    return Math.log(threshold / (1 - threshold));
  }
}

package sparksmop.ml;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.loss.multinomial.Softmax;
import sparksmop.internal.ml.ClassVectors;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.saved.StageReader;
import sparksmop.internal.options.Options;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.Trained;

/**
 * A sparse classifier. For two classes its coefficients give the log-odds of the positive one. With
 * more than two classes, each has its own coefficients.
 */
public final class SmopClassifierModel extends SmopModel<SmopClassifierModel>
    implements SmopClassifierParams {
  private static final long serialVersionUID = 1L;

  /**
   * How well a model predicts some rows. The figures are weighted.
   *
   * @param areaUnderROC NaN for more than two classes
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
    if (data.classes().length != Math.max(2, data.model().outputs())) {
      throw new IllegalArgumentException("it does not name its classes");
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

  /**
   * The model in a result folder of any front end. It reads the features column or, where the data
   * has none, the columns that it was fitted to, by name.
   */
  public static SmopClassifierModel open(String folder) {
    return open(folder, null);
  }

  /** The same at a point of a path: "min", "1se", its number, or null for the one that it chose. */
  public static SmopClassifierModel open(String folder, @Nullable String point) {
    return only(openLabels(folder, point));
  }

  /** The same for each of several labels, with output columns as {@code fitLabels} names them. */
  public static List<SmopClassifierModel> openLabels(String folder, @Nullable String point) {
    return openEach(
        folder,
        point,
        false,
        true,
        data ->
            new SmopClassifierModel(
                Identifiable$.MODULE$.randomUID("SmopClassifierModel"), data, null));
  }

  /** The label's values, ascending, which is the order of the vectors that are predicted. */
  public double[] classes() {
    return data.classes().clone();
  }

  public int numClasses() {
    return data.classes().length;
  }

  /** A row for each class, or as in MLlib a single one for two classes. */
  public Matrix coefficientMatrix() {
    List<SparseVector> rows = data.model().byOutput().stream().map(SmopModel::vector).toList();
    int[] starts = new int[rows.size() + 1];
    for (int k = 0; k < rows.size(); k++) {
      starts[k + 1] = starts[k] + rows.get(k).numActives();
    }
    return new SparseMatrix(
        rows.size(),
        rows.get(0).size(),
        starts,
        rows.stream().flatMapToInt(row -> Arrays.stream(row.indices())).toArray(),
        rows.stream().flatMapToDouble(row -> Arrays.stream(row.values())).toArray(),
        true);
  }

  /** An entry for each row of {@link #coefficientMatrix}. */
  public Vector interceptVector() {
    return Vectors.dense(data.model().intercepts().clone());
  }

  /** One of {@link #classes()}. Like the two methods below, it takes any offset as 0. */
  public double predict(Vector features) {
    double[] scores = predictor.scores(features);
    return data.classes()[
        scores.length > 1
            ? Softmax.likeliest(scores, scores.length)[0]
            : scores[0] > cut() ? 1 : 0];
  }

  public Vector predictRaw(Vector features) {
    return ClassVectors.RAW.of(predictor.scores(features));
  }

  public Vector predictProbability(Vector features) {
    return ClassVectors.PROBABILITIES.of(predictor.scores(features));
  }

  public SmopClassifierSummary summary() {
    return new SmopClassifierSummary(summarised());
  }

  /** Measures the model on labelled rows, leaving out those whose label or features are missing. */
  public ClassifierEvaluation evaluate(Dataset<?> dataset) {
    Dataset<Row> scored =
        scored(dataset, () -> List.of(predictor.scores(dataset, this).as("scores")))
            .where("not exists(scores, score -> isnan(score))");
    long count = count(scored);
    Column scores = functions.col("scores");
    Dataset<Row> rows =
        scored
            .withColumn(
                "place", functions.array_position(classArray(), functions.col("label")).cast("int"))
            .withColumn("predicted", predicted(scores))
            .withColumn(
                "byClass",
                numClasses() > 2 ? scores : functions.array(functions.lit(0.0), scores.getItem(0)))
            .withColumn("top", functions.expr("array_max(byClass)"));
    List<Row> strangers = rows.where("place = 0").select("label").takeAsList(1);
    if (!strangers.isEmpty()) {
      throw new InvalidInputException(
          "the model's classes are %s, but a row has the label %s"
              .formatted(
                  Arrays.stream(data.classes())
                      .mapToObj(Double::toString)
                      .collect(Collectors.joining(numClasses() > 2 ? ", " : " and ")),
                  strangers.get(0).get(0)));
    }
    Row means =
        rows.selectExpr(
                "sum(if(predicted = label, weight, 0)) / sum(weight)",
                "2 * sum(weight * (top - element_at(byClass, place) + ln(aggregate(byClass, 0D, (odds, score) -> odds + exp(score - top))))) / sum(weight)")
            .first();
    double area =
        numClasses() > 2
            ? Double.NaN
            : new BinaryClassificationEvaluator()
                .setRawPredictionCol("score")
                .setWeightCol("weight")
                .setNumBins(0)
                .evaluate(
                    rows.selectExpr("double(place - 1) as label", "scores[0] as score", "weight"));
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

  public SmopClassifierModel setTextCol(String value) {
    set(textCol(), value);
    return this;
  }

  public SmopClassifierModel setOffsetCol(String value) {
    set(offsetCol(), value);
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
    Column scores = predictor.scores(dataset, this);
    Dataset<Row> rows = Columns.add(dataset, getRawPredictionCol(), ClassVectors.RAW.of(scores));
    rows = Columns.add(rows, getProbabilityCol(), ClassVectors.PROBABILITIES.of(scores));
    return Columns.add(rows, getPredictionCol(), predicted(scores));
  }

  @Override
  public SmopClassifierModel copy(ParamMap extra) {
    return copyInto(new SmopClassifierModel(uid(), data, trained), extra);
  }

  private Column predicted(Column scores) {
    Column place =
        numClasses() > 2
            ? functions.array_position(scores, functions.array_max(scores)).cast("int")
            : scores.getItem(0).gt(cut()).cast("int").plus(1);
    return functions.element_at(classArray(), place);
  }

  private Column classArray() {
    return functions.lit(data.classes());
  }

  /** The threshold as log-odds. */
  private double cut() {
    double threshold = Options.THRESHOLD.checked("threshold", getThreshold());
    return Math.log(threshold / (1 - threshold));
  }
}

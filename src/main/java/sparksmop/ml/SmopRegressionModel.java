package sparksmop.ml;

import java.util.Arrays;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksmop.Solution;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ModelData;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.RowPredictor;
import sparksmop.internal.ml.StageReader;
import sparksmop.internal.ml.StageWriter;
import sparksmop.internal.ml.Tables;
import sparksmop.internal.ml.VectorNames;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;

/** A sparse linear model in the input's units: with the refit Param, the least-squares one. */
public final class SmopRegressionModel extends Model<SmopRegressionModel>
    implements SmopRegressionParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final ModelData data;
  private final RowPredictor predictor;
  private final transient @Nullable SmopRegressionSummary summary;

  SmopRegressionModel(String uid, FitResult result, VectorNames names) {
    this(uid, ModelData.of(result, names), result);
  }

  private SmopRegressionModel(String uid, ModelData data, @Nullable Solution solution) {
    this.uid = uid;
    this.data = data;
    predictor = new RowPredictor(data.model());
    summary = solution == null ? null : new SmopRegressionSummary(solution, data);
    ParamRules.setDefaults(this);
  }

  public static MLReader<SmopRegressionModel> read() {
    return new StageReader<>(
        SmopRegressionModel.class,
        (uid, saved) -> new SmopRegressionModel(uid, ModelData.fromJson(saved), null));
  }

  public static SmopRegressionModel load(String path) {
    return read().load(path);
  }

  /**
   * One entry for each column, after any polynomial expansion.
   *
   * @throws UnsupportedOperationException past 2^31 − 1 columns; use {@link #coefficientTable()}
   */
  public SparseVector coefficients() {
    LinearModel model = data.model();
    long columns =
        model.polyDegree() == 0
            ? model.inputColumns()
            : new Monomials(model.inputColumns(), model.polyDegree()).count();
    if (columns > Integer.MAX_VALUE) {
      throw new UnsupportedOperationException(
          "a Spark vector cannot hold this model's " + columns + " columns; use coefficientTable");
    }
    int[] indices = Arrays.stream(model.indices()).mapToInt(Math::toIntExact).toArray();
    return new SparseVector((int) columns, indices, model.values());
  }

  /** The index, name and value of each coefficient that is not 0. */
  public Dataset<Row> coefficientTable() {
    return Tables.coefficients(data.model(), data.names());
  }

  public double intercept() {
    return data.model().intercept();
  }

  /** The width of the input, before any polynomial expansion. */
  public int numFeatures() {
    return data.model().inputColumns();
  }

  public double predict(Vector features) {
    return predictor.predict(features);
  }

  /** False for a loaded model. */
  public boolean hasSummary() {
    return summary != null;
  }

  public SmopRegressionSummary summary() {
    if (summary == null) {
      throw new IllegalStateException(uid + " has no training summary: a saved model keeps none");
    }
    return summary;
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
    return dataset.withColumn(getPredictionCol(), predictor.column(dataset, getFeaturesCol()));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Columns.checkFeatures(this, schema);
    data.names().checkPlaces(VectorNames.of(schema, getFeaturesCol()));
    return Columns.withPrediction(this, schema);
  }

  @Override
  public SmopRegressionModel copy(ParamMap extra) {
    Solution solution = summary == null ? null : summary.solution();
    SmopRegressionModel copy = copyValues(new SmopRegressionModel(uid, data, solution), extra);
    ParamRules.clearDisplaced(copy, extra);
    return copy.setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, data.toJson());
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public String toString() {
    return "SmopRegressionModel: uid=%s, numFeatures=%s, nonZeros=%s"
        .formatted(uid, numFeatures(), data.model().nonZeros());
  }

  Solution asStart() {
    return FitResult.start(data.penalized(), data.lambda(), data.warmStartColumns());
  }
}

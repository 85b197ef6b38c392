package sparksmop.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.ml.AttributeNames;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.RowPredictor;
import sparksmop.internal.ml.saved.StageWriter;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.stage.FolderModel;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.Tables;
import sparksmop.internal.stage.Trained;
import sparksmop.internal.store.folder.HadoopPath;

/** What the models share: sparse coefficients in the input's units, their names, and saving. */
public abstract class SmopModel<M extends SmopModel<M>> extends Model<M>
    implements SmopParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  final RowPredictor predictor;
  ModelData data;
  final transient @Nullable Trained trained;
  transient @Nullable SmopPath<M> path;

  SmopModel(String uid, ModelData data, @Nullable Trained trained) {
    this.uid = uid;
    this.data = data;
    this.trained = trained;
    predictor = new RowPredictor(data);
  }

  /**
   * One entry for each column, after any polynomial expansion.
   *
   * @throws UnsupportedOperationException past 2^31 − 1 columns, or for more than two classes; use
   *     {@link #coefficientTable()}
   */
  public SparseVector coefficients() {
    return vector(onlyModel("coefficientMatrix"));
  }

  static SparseVector vector(LinearModel model) {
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

  /**
   * The index, name and value of each coefficient that is not 0. With more than two classes, it has
   * the class too.
   */
  public Dataset<Row> coefficientTable() {
    return Columns.frame(Tables.coefficients(data.model(), data.names(), data.classes()));
  }

  public double intercept() {
    return onlyModel("interceptVector").intercept();
  }

  private LinearModel onlyModel(String forSeveral) {
    if (data.model().outputs() > 1) {
      throw new UnsupportedOperationException(
          "a model of more than two classes has coefficients for each; use " + forSeveral);
    }
    return data.model();
  }

  /** The width of the input, before any polynomial expansion. */
  public int numFeatures() {
    return data.model().inputColumns();
  }

  /** False for a loaded model, or a point of a loaded path. */
  public boolean hasSummary() {
    return trained != null && trained.quality() != null;
  }

  /**
   * The validated path, of a model that a CV estimator chose from one. A saved model keeps none.
   */
  public Optional<SmopPath<M>> path() {
    return Optional.ofNullable(path);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    checkInputs(schema);
    return Columns.withOutputs(this, schema);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(getClass(), this, data.toJson());
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public String toString() {
    return "%s: uid=%s, numFeatures=%s, nonZeros=%s"
        .formatted(getClass().getSimpleName(), uid, numFeatures(), data.model().nonZeros());
  }

  void checkInputs(StructType schema) {
    predictor.check(schema, this);
    data.names().checkPlaces(AttributeNames.of(schema, this));
  }

  /** The training result under the model's present names. */
  Trained summarised() {
    if (trained == null || !hasSummary()) {
      throw new IllegalStateException(uid + " has no training summary: a saved model keeps none");
    }
    return new Trained(
        trained.result(), trained.quality(), data.baseline(), data.names(), data.classes());
  }

  /** The rows to evaluate, as the columns label, weight and these others. */
  Dataset<Row> scored(Dataset<?> dataset, Supplier<List<Column>> others) {
    predictor.check(dataset.schema(), this);
    Columns.checkLabels(this, List.of(getLabelCol()), dataset.schema());
    String weight = Columns.optional(this, weightCol());
    List<Column> columns = new ArrayList<>(others.get());
    columns.add(Columns.named(getLabelCol()).cast("double").as("label"));
    columns.add(
        (weight == null ? functions.lit(1) : Columns.named(weight)).cast("double").as("weight"));
    return dataset.select(columns.toArray(Column[]::new)).na().drop().where("weight > 0");
  }

  static long count(Dataset<Row> scored) {
    long count = scored.count();
    if (count == 0) {
      throw new InvalidInputException(
          "no row has a label, features and a positive weight to evaluate");
    }
    return count;
  }

  M copyInto(M fresh, ParamMap extra) {
    ParamRules.clearDisplaced(copyValues(fresh, extra), extra);
    fresh.path = path;
    return fresh.setParent(parent());
  }

  static <M extends SmopModel<M>> List<M> openEach(
      String folder,
      @Nullable String point,
      boolean refit,
      boolean classifies,
      Function<ModelData, M> create) {
    List<FolderModel> stored = FolderModel.open(HadoopPath::find, folder, point, refit, classifies);
    List<M> models = new ArrayList<>();
    for (FolderModel label : stored) {
      M model = create.apply(label.data());
      label.params().keySet().stream()
          .filter(model::hasParam)
          .forEach(name -> model.set(name, label.params().get(name)));
      models.add(stored.size() == 1 ? model : model.copy(Columns.forLabel(model, label.label())));
    }
    return models;
  }

  static <M> M only(List<M> models) {
    if (models.size() > 1) {
      throw new InvalidInputException("the folder has several labels; use openLabels");
    }
    return models.get(0);
  }
}

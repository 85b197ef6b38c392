package sparksmop.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksmop.folder.FolderVerdict;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.FeaturesByColumn;
import sparksmop.internal.ml.FeaturesByRow;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.saved.StageWriter;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.Trained;
import sparksmop.internal.stage.TrainedPath;
import sparksmop.internal.stage.Training;
import sparksmop.selection.SelectionSettings;

/** What the estimators share: fitting one model or a path, warm starts, names and saving. */
public abstract class SmopEstimator<M extends SmopModel<M>> extends Estimator<M>
    implements SmopParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  List<M> warmStarts = List.of();
  transient String @Nullable [] featureNames;

  SmopEstimator(String uid) {
    this.uid = uid;
  }

  /**
   * Fits a model, and logs a warning if a limit stopped the solver first.
   *
   * @throws InvalidInputException for bad data or Params, or a rho that no model reaches
   */
  @Override
  public M fit(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    return fitEach(training(dataset, List.of(getLabelCol())), List.of(ParamMap.empty())).get(0);
  }

  /**
   * Fits a model for each of several labels, with one load and shared scans. The multi-task penalty
   * chooses their columns together. Each model's output columns end in an underscore and its label.
   */
  public List<M> fitLabels(Dataset<?> dataset, List<String> labelCols) {
    return fitEach(training(dataset, labelCols), labelCols.stream().map(this::forLabel).toList());
  }

  /**
   * Fits a Dataset that has a row for each feature, as Glow has for each variant: its name, and an
   * array with a value for each of the labels.
   */
  public M fitColumns(Dataset<?> dataset, String nameCol, String valuesCol, double[] labels) {
    return fitEach(training(dataset, nameCol, valuesCol, labels), List.of(ParamMap.empty())).get(0);
  }

  /**
   * Tells which features are real, by how often fits to random halves of the rows choose them. The
   * estimator's own target plays no part. Rows with one value in foldByCol share a half.
   */
  public SmopSelection select(Dataset<?> dataset, SelectionSettings settings) {
    return new SmopSelection(training(dataset, List.of(getLabelCol())).select(settings));
  }

  /** The same for data as {@link #fitColumns} takes it. */
  public SmopSelection selectColumns(
      Dataset<?> dataset,
      String nameCol,
      String valuesCol,
      double[] labels,
      SelectionSettings settings) {
    return new SmopSelection(training(dataset, nameCol, valuesCol, labels).select(settings));
  }

  /**
   * Checks the models, figures and proofs in a result folder of any front end, with no solving. The
   * dataset must have the fit's rows, features and classes, in the same order. Of the Params, only
   * those that say how to read it play a part.
   */
  public FolderVerdict verify(Dataset<?> dataset, String folder) {
    return verifyLabels(dataset, folder, List.of(getLabelCol()));
  }

  /** The same for a folder of several labels. */
  public FolderVerdict verifyLabels(Dataset<?> dataset, String folder, List<String> labelCols) {
    return training(dataset, labelCols).verify(folder);
  }

  /** Also checks the Params, so that a Pipeline fails before its first stage runs. */
  @Override
  public StructType transformSchema(StructType schema) {
    Choices choices = ParamRules.choices(this);
    if (this instanceof SmopValidationParams) {
      choices.validatedPath();
    } else {
      choices.target();
    }
    choices.settings();
    choices.text();
    Columns.checkForFitting(this, List.of(getLabelCol()), schema);
    return Columns.withOutputs(this, schema);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(getClass(), this, null);
  }

  @Override
  public String uid() {
    return uid;
  }

  abstract M create(ModelData data, Trained trained);

  /** A model for each label, with these names for its columns. */
  List<M> fitEach(Training training, List<ParamMap> columns) {
    List<Trained> trained = training.solve();
    return IntStream.range(0, trained.size())
        .mapToObj(i -> copyWith(columns.get(i)).model(trained.get(i)).setParent(this))
        .toList();
  }

  /** The same for an estimator that validates a path, and takes a point of it. */
  List<M> chosenModels(
      Training training,
      List<ParamMap> columns,
      BiFunction<TrainedPath, ParamMap, SmopPath<M>> createPath) {
    Choices choices = ParamRules.choices(this);
    boolean best = choices.get(Options.POINT).equals("min");
    List<TrainedPath> paths = training.pathWithFoldsByContent(choices.validatedPath());
    List<M> models = new ArrayList<>();
    for (TrainedPath trained : paths) {
      SmopPath<M> path = createPath.apply(trained, columns.get(models.size()));
      M model = best ? path.bestModel() : path.oneStandardErrorModel();
      model.path = path;
      models.add(model.setParent(this));
    }
    return models;
  }

  M model(Trained trained) {
    return copyValues(create(ModelData.of(trained), trained), ParamMap.empty()).setParent(this);
  }

  SmopEstimator<M> copyWith(ParamMap extra) {
    return (SmopEstimator<M>) copy(extra);
  }

  ParamMap forLabel(String label) {
    return Columns.forLabel(this, label);
  }

  Training training(Dataset<?> dataset, List<String> labelCols) {
    return training(FeaturesByRow.withAnyText(this, dataset.toDF(), labelCols, featureNames));
  }

  Training training(Dataset<?> dataset, String nameCol, String valuesCol, double[] labels) {
    return training(new FeaturesByColumn(this, dataset.toDF(), nameCol, valuesCol, labels));
  }

  private Training training(Training.TrainingData data) {
    return new Training(
        ParamRules.stage(this),
        data,
        warmStarts.stream().map(model -> model.data.asStart()).toList());
  }

  <E extends SmopEstimator<M>> E copyInto(E fresh, ParamMap extra) {
    ParamRules.clearDisplaced(copyValues(fresh, extra), extra);
    fresh.warmStarts = warmStarts;
    fresh.featureNames = featureNames;
    return fresh;
  }

  /** Sets a Param. A target clears the others. */
  <T> void choose(Param<T> param, T value) {
    set(param, value);
    if (Options.of(Scope.TARGET).stream().anyMatch(target -> target.name().equals(param.name()))) {
      ParamRules.clearDisplaced(this, new ParamMap().put(param, value));
    }
  }
}

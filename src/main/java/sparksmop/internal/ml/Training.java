package sparksmop.internal.ml;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.SeveralLabels;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.SparkSources;
import sparksmop.ml.SmopParams;
import sparksmop.ml.SmopRegression;

/** One fit of a Spark ML estimator: loads the matrix, solves, measures the fit, and releases it. */
public final class Training {
  /** Under the public name, by which users set its level. */
  private static final Logger LOG = LoggerFactory.getLogger(SmopRegression.class);

  private final SmopParams stage;
  private final Dataset<Row> dataset;
  private final List<String> labels;
  private final Choices choices;
  private final Settings settings;
  private final VectorNames names;
  private final String @Nullable [] featureNames;

  public Training(
      SmopParams stage,
      Dataset<?> dataset,
      List<String> labels,
      @Nullable Solution warmStart,
      String @Nullable [] featureNames) {
    this.stage = stage;
    this.dataset = dataset.toDF();
    this.labels = labels;
    this.featureNames = featureNames;
    choices = ParamRules.choices(stage);
    Settings cold = choices.settings().withProgress(pass -> LOG.info("{}: {}", stage.uid(), pass));
    settings = warmStart == null ? cold : cold.withWarmStart(warmStart);
    Columns.checkForFitting(stage, labels, dataset.schema());
    names = VectorNames.of(dataset.schema(), stage.getFeaturesCol());
  }

  /** A model for each label. */
  public List<Trained> solve() {
    Target target = choices.target();
    try (ColumnSource source = open(null)) {
      List<FitResult> results = SeveralLabels.solve(source, target, settings);
      return IntStream.range(0, results.size())
          .mapToObj(label -> trained(source, label, results.get(label)))
          .toList();
    }
  }

  /** A path for each label. */
  public List<TrainedPath> path(PathSettings path) {
    String foldBy = Columns.optional(stage, stage.foldByCol());
    if (foldBy != null && path.folds() == 0) {
      throw new InvalidInputException("foldByCol has a meaning only with folds");
    }
    try (ColumnSource source = open(foldBy)) {
      List<PathResult> paths = SeveralLabels.path(source, path, settings);
      return IntStream.range(0, paths.size())
          .mapToObj(label -> trained(source, label, paths.get(label)))
          .toList();
    }
  }

  /** What to tell the user of an answer that did not converge. */
  public static String warning(SmopParams stage, Solution solution) {
    return "%s did not converge, and the model is its best iterate. %s %s"
        .formatted(
            stage.uid(),
            Explanation.distance(solution),
            ParamRules.choices(stage).advice(solution));
  }

  private ColumnSource open(@Nullable String foldBy) {
    String weight = Columns.optional(stage, stage.weightCol());
    return SparkSources.open(
        DatasetRows.of(dataset, stage.getFeaturesCol(), labels, weight, foldBy),
        Layout.of(settings));
  }

  private Trained trained(ColumnSource source, int label, FitResult result) {
    if (result.status() == Status.INFEASIBLE) {
      throw outOfReach(result);
    }
    if (result.status() == Status.NOT_CONVERGED) {
      LOG.warn("{}", warning(stage, result));
    }
    List<LinearModel> models = List.of(result.coefficients());
    return new Trained(
        result, qualities(source, label, models).get(0), names(models), classes(source, label));
  }

  private TrainedPath trained(ColumnSource source, int label, PathResult path) {
    if (path.results().isEmpty()) {
      throw path.tail() == null
          ? new InvalidInputException("the path has no point: " + path.stopReason())
          : outOfReach(path.tail());
    }
    path.warnings().forEach(warning -> LOG.warn("{}: {}", stage.uid(), warning));
    List<LinearModel> models = path.results().stream().map(FitResult::coefficients).toList();
    return new TrainedPath(
        path, qualities(source, label, models), names(models), classes(source, label));
  }

  private List<FitQuality> qualities(ColumnSource source, int label, List<LinearModel> models) {
    return FitQuality.of(
        source, source.allLabels().get(label), models, settings.loss(), labels.get(label));
  }

  private VectorNames names(List<LinearModel> models) {
    return featureNames == null ? names : names.replacedBy(featureNames, models);
  }

  private double[] classes(ColumnSource source, int label) {
    return settings.loss() == Loss.LOGISTIC
        ? FitQuality.classes(source.allLabels().get(label), source.rowWeights())
        : new double[0];
  }

  private static InvalidInputException outOfReach(FitResult result) {
    return new InvalidInputException(
        String.format(
            Locale.ROOT,
            "rho %.7g is out of reach: the smallest residual norm of any model is %.7g (rhoRatio %.7g)."
                + " Ask for more than that, or add features.",
            result.rho(),
            result.residualNorm(),
            result.residualNorm() / result.proof().labelNorm()));
  }
}

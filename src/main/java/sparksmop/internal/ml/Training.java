package sparksmop.internal.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.fit.Combinations;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.path.PointValidation;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.multinomial.MultinomialLoss;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.ClassWeighting;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.ml.SmopClassifierParams;
import sparksmop.ml.SmopParams;
import sparksmop.ml.SmopRegression;
import sparksmop.selection.SelectionSettings;

/** One fit of a Spark ML estimator: loads the matrix, solves, measures the fit, and releases it. */
public final class Training {
  /** Under the public name, by which users set its level. */
  private static final Logger LOG = LoggerFactory.getLogger(SmopRegression.class);

  private final SmopParams stage;
  private final TrainingData data;
  private final Choices choices;
  private Settings settings;

  /** The data to fit, whether the Dataset holds it by rows or by columns. */
  public interface TrainingData {
    List<String> labels();

    ColumnSource open(@Nullable FoldColumn foldBy, Layout layout);

    /** The names of at least those features that the models use. */
    VectorNames names(List<LinearModel> models);
  }

  public Training(SmopParams stage, TrainingData data, List<Solution> warmStarts) {
    this.stage = stage;
    this.data = data;
    choices = ParamRules.choices(stage);
    choices.text();
    Settings cold = choices.settings().withProgress(pass -> LOG.info("{}: {}", stage.uid(), pass));
    settings = cold.withWarmStarts(warmStarts);
  }

  /** A model for each label. */
  public List<Trained> solve() {
    Target target = choices.target();
    try (ColumnSource source = open(null)) {
      List<FitResult> results = Fit.solve(source, target, settings);
      return IntStream.range(0, results.size())
          .mapToObj(label -> trained(source, label, results.get(label)))
          .toList();
    }
  }

  /** A path for each label. */
  public List<TrainedPath> path(PathSettings path) {
    String groups = Columns.optional(stage, stage.foldByCol());
    String times = Columns.optional(stage, stage.timeByCol());
    FoldColumn foldBy = FoldColumn.either(groups, times);
    if (foldBy != null && path.folds() == 0) {
      throw new InvalidInputException(
          (times == null ? "foldByCol" : "timeByCol") + " has a meaning only with folds");
    }
    if (groups != null && (times != null || path.isInTimeOrder())) {
      throw new InvalidInputException(
          "folds in time order go by timeByCol, so leave out foldByCol");
    }
    if (!(data instanceof FeaturesByColumn) && !path.splits().isEmpty()) {
      throw new InvalidInputException(
          "a Dataset's rows have no numbers; use foldByCol or timeByCol, not splits");
    }
    try (ColumnSource source = open(foldBy)) {
      List<PathResult> paths =
          Fit.path(source, times == null ? path : path.inTimeOrder(), settings);
      return IntStream.range(0, paths.size())
          .mapToObj(label -> trained(source, label, paths.get(label)))
          .toList();
    }
  }

  public TrainedSelection select(SelectionSettings asked) {
    if (Columns.optional(stage, stage.timeByCol()) != null) {
      throw new InvalidInputException("timeByCol has a meaning only with folds");
    }
    Combinations.check(asked, settings);
    try (ColumnSource source =
        open(FoldColumn.either(Columns.optional(stage, stage.foldByCol()), null))) {
      SelectionResult selection = Fit.select(Regression.of(source, settings), asked);
      selection.warnings().forEach(warning -> LOG.warn("{}: {}", stage.uid(), warning));
      // Names are kept for the columns that a model uses.
      long[] indices = selection.indices().sorted().toArray();
      LinearModel chosen =
          new LinearModel(
              indices, new double[indices.length], 0, source.inputColumns(), settings.polyDegree());
      return new TrainedSelection(
          selection, data.labels().get(0), data.names(List.of(chosen)).ofTerms(chosen));
    }
  }

  /** Loads the data. A classifier's loss depends on how many classes it finds there. */
  private ColumnSource open(@Nullable FoldColumn foldBy) {
    ColumnSource source = data.open(foldBy, Layout.of(settings));
    if (stage instanceof SmopClassifierParams && source.allLabels().size() == 1) {
      double[] values = new MultinomialLoss().classes(source.labels(), source.weights());
      // Fractions are rather a label for a regression, which the logistic loss refuses.
      if (Arrays.stream(values).allMatch(value -> value == Math.rint(value))) {
        settings = settings.withLoss(ParamRules.loss(values.length));
      }
    }
    return ClassWeighting.takingOver(source, settings);
  }

  /** What to tell the user of an answer that did not converge. */
  public static String warning(SmopParams stage, Solution solution) {
    return "%s did not converge, and the model is its best iterate. %s %s"
        .formatted(
            stage.uid(),
            Explanation.distance(solution),
            ParamRules.choices(stage).advice(solution));
  }

  private Trained trained(ColumnSource source, int label, FitResult result) {
    if (result.status() == Status.INFEASIBLE) {
      throw outOfReach(result);
    }
    if (result.status() == Status.NOT_CONVERGED) {
      LOG.warn("{}", warning(stage, result));
    }
    List<LinearModel> models = List.of(result.coefficients());
    FitQuality quality = qualities(source, label, models).get(0);
    return new Trained(
        result,
        quality,
        quality.baseline().orElse(null),
        data.names(models),
        classes(source, label));
  }

  private TrainedPath trained(ColumnSource source, int label, PathResult path) {
    if (path.results().isEmpty()) {
      throw path.tail() == null
          ? new InvalidInputException("the path has no point: " + path.stopReason())
          : outOfReach(path.tail());
    }
    path.warnings().forEach(warning -> LOG.warn("{}: {}", stage.uid(), warning));
    List<LinearModel> models = path.results().stream().map(FitResult::coefficients).toList();
    List<FitQuality> qualities = new ArrayList<>(qualities(source, label, models));
    // This takes a fetch and a product for every fold, so only the reported point gets it.
    path.validation()
        .map(Validation::minimum)
        .ifPresent(
            point ->
                qualities.set(
                    point, PointValidation.addTo(qualities.get(point), source, path, point)));
    return new TrainedPath(
        path,
        qualities,
        qualities.stream().flatMap(quality -> quality.baseline().stream()).toList(),
        data.names(models),
        classes(source, label));
  }

  private List<FitQuality> qualities(ColumnSource source, int label, List<LinearModel> models) {
    return FitQuality.of(
        source, source.allLabels().get(label), models, settings, data.labels().get(label));
  }

  private double[] classes(ColumnSource source, int label) {
    return LossFamily.of(settings.loss()).classes(source.allLabels().get(label), source.weights());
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

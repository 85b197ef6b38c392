package sparksmop.internal.stage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.folder.FolderVerdict;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.fit.Combinations;
import sparksmop.internal.fit.path.PointValidation;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.loss.multinomial.MultinomialLoss;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Options;
import sparksmop.internal.run.Caller;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.run.FolderVerifier;
import sparksmop.internal.run.GivenNames;
import sparksmop.internal.run.LoadedInput;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.selection.SelectionSettings;

/** One fit of a Spark ML estimator: loads the matrix, solves, measures the fit, and releases it. */
public final class Training {
  private final Stage stage;
  private final TrainingData data;
  private final Choices choices;
  private final Settings settings;
  private final Caller caller;

  /** The data to fit, whether the Dataset holds it by rows or by columns. */
  public interface TrainingData {
    List<String> labels();

    ColumnSource open(@Nullable FoldColumn foldBy, Layout layout);

    default boolean hasNumberedRows() {
      return false;
    }

    /** The names of at least these of so many features. */
    VectorNames names(int[] used, int columns);
  }

  public Training(Stage stage, TrainingData data, List<Solution> warmStarts) {
    this.stage = stage;
    this.data = data;
    choices = stage.choices();
    choices.text();
    // A warm start goes by the columns' numbers, which other text gives to other phrases.
    List<Solution> starts = stage.texts() == null ? warmStarts : List.of();
    settings =
        choices
            .settings()
            .withProgress(pass -> stage.info().accept(pass.toString()))
            .withWarmStarts(starts);
    caller = Caller.of(FrontEnd.SPARK_ML, stage.places(), stage.info(), choices::advice);
  }

  /** A model for each label. */
  public List<Trained> solve() {
    Target target = choices.target();
    FitRun run = FitRun.forSolve(caller, target, settings);
    return fit(
        null,
        Layout.of(settings),
        loaded -> {
          List<FitResult> results = run.solve(loaded, target);
          return IntStream.range(0, results.size())
              .mapToObj(label -> trained(loaded, label, results.get(label)))
              .toList();
        });
  }

  /** A path for each label. */
  public List<TrainedPath> path(PathSettings path) {
    return path(path, Layout.of(settings));
  }

  /** The same with folds that depend on the rows and the seed, and not on the partitions. */
  public List<TrainedPath> pathWithFoldsByContent(PathSettings path) {
    return path(path, Layout.of(settings).dealingByContent());
  }

  private List<TrainedPath> path(PathSettings given, Layout layout) {
    String groups = stage.column(Options.FOLD_BY_COL);
    String times = stage.column(Options.TIME_BY_COL);
    FoldColumn foldBy = FoldColumn.either(groups, times);
    if (foldBy != null && given.folds() == 0) {
      throw new InvalidInputException(
          (times == null ? "foldByCol" : "timeByCol") + " has a meaning only with folds");
    }
    if (groups != null && (times != null || given.isInTimeOrder())) {
      throw new InvalidInputException(
          "folds in time order go by timeByCol, so leave out foldByCol");
    }
    if (!data.hasNumberedRows() && !given.splits().isEmpty()) {
      throw new InvalidInputException(
          "a Dataset's rows have no numbers; use foldByCol or timeByCol, not splits");
    }
    PathSettings path = times == null ? given : given.inTimeOrder();
    FitRun run = FitRun.forPath(caller, path, settings);
    return fit(
        foldBy,
        layout,
        loaded -> {
          List<PathResult> paths = run.path(loaded, path);
          return IntStream.range(0, paths.size())
              .mapToObj(label -> trained(loaded, label, paths.get(label)))
              .toList();
        });
  }

  public TrainedSelection select(SelectionSettings asked) {
    if (stage.column(Options.TIME_BY_COL) != null) {
      throw new InvalidInputException("timeByCol has a meaning only with folds");
    }
    Combinations.check(asked, settings);
    FitRun run = FitRun.forSelection(caller, asked, settings);
    return fit(
        FoldColumn.either(stage.column(Options.FOLD_BY_COL), null),
        Layout.of(settings),
        loaded -> {
          SelectionResult selection = run.select(loaded, asked);
          selection.warnings().forEach(stage.warn());
          Terms.Shape shape = loaded.termShape();
          return new TrainedSelection(
              selection,
              data.labels().get(0),
              data.names(shape.inputs(selection.indices()), shape.inputColumns()).ofTerms(shape));
        });
  }

  /** The folder says what was fitted, and the stage only how to read the data. */
  public FolderVerdict verify(String folder) {
    return FolderVerifier.verifyNumbers(stage.places(), folder, layout -> data.open(null, layout));
  }

  private <T> T fit(@Nullable FoldColumn foldBy, Layout layout, Function<LoadedInput, T> fit) {
    return LoadedInput.fitting(() -> data.open(foldBy, layout), this::describe, fit);
  }

  private LoadedInput describe(ColumnSource source, double seconds) {
    int columns = source.inputColumns();
    List<Label> labels = data.labels().stream().map(Label::numeric).toList();
    Encoding encoding = Encoding.of(labels, false).withTexts(stage.texts());
    LoadedInput loaded =
        LoadedInput.of(
            source,
            new GivenNames(columns, used -> data.names(used, columns).byPlace(), encoding),
            labels,
            withLossFor(source),
            seconds);
    return loaded.with(stage.lossColumns());
  }

  /** A classifier's loss depends on how many classes the data has. */
  private Settings withLossFor(ColumnSource source) {
    if (!stage.classifies() || source.allLabels().size() > 1) {
      return settings;
    }
    double[] values = new MultinomialLoss().classes(source.labels(), source.weights());
    // Fractions are rather a label for a regression, which the logistic loss refuses.
    return Arrays.stream(values).allMatch(value -> value == Math.rint(value))
        ? settings.withLoss(Stage.loss(values.length))
        : settings;
  }

  private Trained trained(LoadedInput loaded, int label, FitResult result) {
    if (result.status() == Status.INFEASIBLE) {
      throw outOfReach(result);
    }
    if (result.status() == Status.NOT_CONVERGED) {
      stage.warn().accept(stage.warning(result));
    }
    List<LinearModel> models = List.of(result.coefficients());
    FitQuality quality = qualities(loaded, label, models).get(0);
    return new Trained(
        result,
        quality,
        quality.baseline().orElse(null),
        data.names(VectorNames.inputs(models), loaded.source().inputColumns()),
        loaded.classValues(label));
  }

  private TrainedPath trained(LoadedInput loaded, int label, PathResult path) {
    if (path.results().isEmpty()) {
      throw path.tail() == null
          ? new InvalidInputException("the path has no point: " + path.stopReason())
          : outOfReach(path.tail());
    }
    path.warnings().forEach(stage.warn());
    List<LinearModel> models = path.results().stream().map(FitResult::coefficients).toList();
    List<FitQuality> qualities = new ArrayList<>(qualities(loaded, label, models));
    // This takes a fetch and a product for every fold, so only the reported point gets it.
    path.validation()
        .map(Validation::minimum)
        .ifPresent(
            point ->
                qualities.set(
                    point,
                    PointValidation.addTo(qualities.get(point), loaded.source(), path, point)));
    return new TrainedPath(
        path,
        qualities,
        qualities.stream().flatMap(quality -> quality.baseline().stream()).toList(),
        data.names(VectorNames.inputs(models), loaded.source().inputColumns()),
        loaded.classValues(label));
  }

  private List<FitQuality> qualities(LoadedInput loaded, int label, List<LinearModel> models) {
    ColumnSource source = loaded.source();
    return FitQuality.of(
        source, source.allLabels().get(label), models, loaded.settings(), data.labels().get(label));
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

package sparksmop.internal.options;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Solver;
import sparksmop.Target;
import sparksmop.Ties;
import sparksmop.folder.Output;
import sparksmop.internal.Require;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.penalty.PenaltyType.Parameter;
import sparksmop.internal.phrase.Phrasing;
import sparksmop.selection.SelectionSettings;

/**
 * Every option. A declaration makes the flag and its help, the Spark ML Param, the entry in a
 * summary and the part of a checkpoint's fingerprint.
 */
public final class Options {
  private static final List<Option<?>> DECLARED = new ArrayList<>();

  public static final Option<String> FEATURES_COL =
      column("featuresCol", String.class, "--features", "The column of vectors or arrays")
          .defaults("features");
  public static final Option<String> LABEL_COL =
      column("labelCol", String.class, "--label", "The column of labels").defaults("label");
  public static final Option<String> PREDICTION_COL =
      column("predictionCol", String.class, "", "The column to predict into")
          .defaults("prediction");
  public static final Option<String> WEIGHT_COL =
      column("weightCol", String.class, "--weight", "The column of row weights, not normalised");

  public static final Option<String> FOLD_BY_COL =
      column("foldByCol", String.class, "--fold-by", "Rows with one value here share a fold");

  public static final Option<String> TIME_BY_COL =
      column(
          "timeByCol",
          String.class,
          "--time-by",
          "Each fold is trained on the rows that come earlier here");
  public static final Option<String> OFFSET_COL =
      column(
          "offsetCol",
          String.class,
          "--offset",
          "The column of a known term of the linear predictor");

  public static final Option<String> TEXT_COL =
      column(
          "textCol",
          String.class,
          "--text",
          "A column of free text, each of whose phrases is a feature");
  public static final Option<Integer> NGRAMS =
      text("ngrams", Integer.class, "--ngrams N", "A phrase has from 1 to so many tokens")
          .defaults(2)
          .check(Phrasing::checkNgrams);
  public static final Option<String> TOKENS =
      text("tokens", String.class, "--tokens KIND", "What text is cut into")
          .oneOf("words", "blanks", "characters");
  public static final Option<String> PHRASE_VALUE =
      text(
              "phraseValue",
              String.class,
              "--phrase-value KIND",
              "What a cell holds, where log is log(1 + count)")
          .oneOf("log", "count", "presence");
  public static final Option<Integer> MIN_DOCUMENTS =
      text(
              "minDocuments",
              Integer.class,
              "--min-documents N",
              "Leaves out the phrases that fewer documents have")
          .defaults(1)
          .check(atLeast(1));
  public static final Option<Boolean> STANDARDIZE_TEXT =
      text(
              "standardizeText",
              Boolean.class,
              "--standardize-text",
              "Standardising covers the phrases too")
          .defaults(false);

  public static final Option<String> RAW_PREDICTION_COL =
      column("rawPredictionCol", String.class, "", "The column for each class's log-odds, or score")
          .defaults("rawPrediction");
  public static final Option<String> PROBABILITY_COL =
      column("probabilityCol", String.class, "", "The column for each class's probability")
          .defaults("probability");
  public static final Option<Double> THRESHOLD =
      column(
              "threshold",
              Double.class,
              "",
              "For two classes: the probability above which a row is positive")
          .defaults(0.5)
          .check(
              (name, value) -> Require.check(value >= 0 && value <= 1, name, "from 0 to 1", value));

  public static final Option<Double> RHO =
      target("rho", Double.class, "--rho R", "The bound on ||Ax - b||; 0 fits exactly")
          .aims(Target::rho);
  public static final Option<Double> RHO_RATIO =
      target(
              "rhoRatio",
              Double.class,
              "--rho-ratio C",
              "rho as a share of ||b||, after centring and weighting")
          .aims(Target::rhoRatio);
  public static final Option<Double> NOISE_SD =
      target(
              "noiseSd",
              Double.class,
              "--noise-sd S",
              "rho is the norm that Gaussian noise of this size stays within 19 times in 20")
          .aims(Target::noiseSd);
  public static final Option<Double> LAMBDA =
      target("lambdaValue", Double.class, "--lambda L", "Minimises ||Ax - b||^2 / 2 + L * p(x)")
          .aims(Target::lambda);
  public static final Option<Boolean> SQRT_LASSO =
      target(
              "sqrtLasso",
              Boolean.class,
              "--sqrt-lasso MU",
              "The square-root lasso, which needs no noise level")
          .defaults(false)
          .aims(on -> Target.sqrtLasso());
  public static final Option<Double> SQRT_LASSO_MU =
      target("sqrtLassoMu", Double.class, "--sqrt-lasso", "Minimises ||Ax - b|| + MU * p(x)")
          .aims(Target::sqrtLasso);

  public static final Option<String> LOSS =
      setting("loss", String.class, "--loss NAME", "How the fit is measured")
          .oneOf("squared", "logistic", "multinomial", "poisson", "cox")
          .sets((settings, name) -> settings.withLoss(Loss.valueOf(name.toUpperCase(Locale.ROOT))))
          .changesAnswer(Settings::loss);
  public static final Option<String> CLASS_WEIGHTS =
      setting(
              "classWeights",
              String.class,
              "--class-weights balanced|CLASS=W,...",
              "Multiplies each row's weight by that of its class")
          .onlyWith(LOSS, "logistic", "multinomial")
          .sets((settings, text) -> settings.withClassWeights(ClassWeighting.parse(text)))
          .changesAnswer(Settings::classWeights);
  public static final Option<String> TIES =
      setting("ties", String.class, "--ties NAME", "How events that share a time are counted")
          .oneOf("efron", "breslow")
          .onlyWith(LOSS, "cox")
          .sets((settings, name) -> settings.withTies(Ties.valueOf(name.toUpperCase(Locale.ROOT))))
          .changesAnswer(Settings::ties);
  public static final Option<String> CENSOR_COL =
      column(
              "censorCol",
              String.class,
              "--event",
              "The column that is 1 for an event, and 0 for a censored time")
          .defaults("censor")
          .onlyWith(LOSS, "cox");
  public static final Option<String> STRATA_COL =
      column(
              "strataCol",
              String.class,
              "--strata",
              "Rows with one value here share a baseline hazard")
          .onlyWith(LOSS, "cox");
  public static final Option<String> PENALTY =
      setting("penalty", String.class, "--penalty NAME", "The function p(x)")
          .oneOf(penalties(type -> true))
          .changesAnswer(Settings::penalty);
  public static final Option<double[]> SLOPE_WEIGHTS =
      setting(
              "slopeWeights",
              double[].class,
              "--slope-weights linear|bh[:Q]|oscar[:SPREAD]|FILE",
              "A slope weight for each column, never rising")
          .onlyWith(PENALTY, taking(Parameter.SLOPE_WEIGHTS));
  public static final Option<String> SLOPE_SEQUENCE =
      setting("slopeSequence", String.class, "--slope-weights", "A named sequence of slope weights")
          .oneOf("linear", "bh", "oscar")
          .onlyWith(PENALTY, taking(Parameter.SLOPE_WEIGHTS))
          .unless(SLOPE_WEIGHTS);
  public static final Option<Double> SLOPE_Q =
      setting("slopeQ", Double.class, "--slope-weights", "bh's false discovery rate Q")
          .defaults(0.1)
          .onlyWith(SLOPE_SEQUENCE, "bh");
  public static final Option<Double> SLOPE_SPREAD =
      setting("slopeSpread", Double.class, "--slope-weights", "oscar's SPREAD")
          .defaults(1.0)
          .onlyWith(SLOPE_SEQUENCE, "oscar");
  public static final Option<Integer> GROUP_SIZE =
      setting("groupSize", Integer.class, "--group-size K", "Groups are runs of this many columns")
          .onlyWith(PENALTY, taking(Parameter.GROUPS));
  public static final Option<int[]> GROUPS =
      setting("groups", int[].class, "--groups FILE", "Each column's group")
          .onlyWith(PENALTY, taking(Parameter.GROUPS))
          .changesAnswer(settings -> settings.penalty().groups());
  public static final Option<double[]> GROUP_WEIGHTS =
      setting("groupWeights", double[].class, "--groups", "Each group's weight, or else 1")
          .onlyWith(GROUPS);
  public static final Option<Double> L1_RATIO =
      setting("l1Ratio", Double.class, "--l1-ratio A", "The share of l1 in the penalty")
          .defaults(0.5)
          .onlyWith(PENALTY, taking(Parameter.L1_RATIO));
  public static final Option<Boolean> SCALE_RIDGE =
      setting(
              "scaleRidge",
              Boolean.class,
              "--scale-ridge",
              "Frees the elastic net of the label's units, as glmnet does")
          .defaults(false)
          .onlyWith(PENALTY, "elastic-net")
          .sets(Settings::withScaleRidge)
          .changesAnswer(Settings::scaleRidge);
  public static final Option<double[]> PENALTY_WEIGHTS =
      setting(
              "penaltyWeights",
              double[].class,
              "--penalty-weights FILE",
              "A factor for each column: 0 leaves it unpenalised, inf excludes it")
          .sets(Settings::withPenaltyWeights)
          .changesAnswer(Settings::penaltyWeights);
  public static final Option<Integer> POLY_DEGREE =
      setting(
              "polyDegree",
              Integer.class,
              "--poly-degree D",
              "Fits all monomials up to this degree; 0 expands nothing")
          .defaults(0)
          .check(atLeast(0))
          .sets(Settings::withPolyDegree)
          .changesAnswer(Settings::polyDegree);
  public static final Option<Boolean> INTERCEPT =
      setting("fitIntercept", Boolean.class, "--intercept", "Fits an unpenalised constant")
          .defaults(false, true)
          .sets(Settings::withIntercept)
          .changesAnswer(Settings::intercept);
  public static final Option<Boolean> STANDARDIZE =
      setting(
              "standardization",
              Boolean.class,
              "--standardize",
              "Penalises columns as if each had unit standard deviation")
          .defaults(false, true)
          .sets(Settings::withStandardize)
          .changesAnswer(Settings::standardize);
  public static final Option<Boolean> NON_NEGATIVE =
      setting(
              "nonNegative",
              Boolean.class,
              "--non-negative",
              "Keeps every coefficient at 0 or above")
          .defaults(false)
          .sets(Settings::withNonNegative)
          .changesAnswer(Settings::nonNegative);
  public static final Option<Boolean> REFIT =
      setting("refit", Boolean.class, "--refit", "Also fits the chosen columns by least squares")
          .defaults(false)
          .sets(Settings::withRefit);
  public static final Option<Double> TOL =
      setting(
              "tol",
              Double.class,
              "--tol T",
              "The relative accuracy of the constraint and the objective")
          .defaults(1e-6)
          .check(Require::fraction)
          .sets(Settings::withTolerance)
          .changesAnswer(Settings::tolerance);
  public static final Option<Integer> MAX_ITER =
      setting(
              "maxIter",
              Integer.class,
              "--max-iter N",
              "The most sieving rounds, each one scan, for a rho")
          .defaults(200, 100)
          .check(atLeast(1))
          .sets(Settings::withMaxIterations);
  public static final Option<Double> TIME_LIMIT =
      setting(
              "timeLimit",
              Double.class,
              "--time-limit SECONDS",
              "Stops improving after so many seconds, loading apart")
          .check(Require::nonNegative)
          .sets((settings, limit) -> settings.withTimeLimit(duration(limit)));
  public static final Option<String> SOLVER =
      setting(
              "solver",
              String.class,
              "--solver NAME",
              "Newton continuation where it is the faster, or the paper's method alone")
          .oneOf("auto", "smop")
          .sets(
              (settings, name) ->
                  settings.withSolver(Solver.valueOf(name.toUpperCase(Locale.ROOT))));
  public static final Option<String> ROOT_FINDER =
      setting("rootFinder", String.class, "--root-finder NAME", "The search for lambda")
          .oneOf("secant", "bisection", "newton")
          .sets(
              (settings, name) ->
                  settings.withRootFinder(RootFinder.valueOf(name.toUpperCase(Locale.ROOT))))
          .changesAnswer(Settings::rootFinder);

  public static final Option<double[]> RHOS =
      path("rhos", double[].class, "--rhos R", "The values of rho");
  public static final Option<double[]> RHO_RATIOS =
      path("rhoRatios", double[].class, "--rho-ratios C", "The values of rho, as ratios of ||b||");
  public static final Option<double[]> LAMBDAS =
      path("lambdas", double[].class, "--lambdas L", "The values of lambda");
  public static final Option<Integer> POINTS =
      path(
              "points",
              Integer.class,
              "--points N",
              "A fixed grid of so many ratios, on a log scale from 1 down")
          .defaults(30)
          .unless(RHOS, RHO_RATIOS, LAMBDAS);
  public static final Option<Double> MIN_RHO_RATIO =
      path("minRhoRatio", Double.class, "--min-rho-ratio C", "The last of those ratios")
          .defaults(0.01)
          .unless(RHOS, RHO_RATIOS, LAMBDAS);
  public static final Option<double[]> L1_RATIOS =
      path(
          "l1Ratios",
          double[].class,
          "--l1-ratio",
          "Of several, the one that validates best is kept");
  public static final Option<Integer> MAX_NON_ZEROS =
      path(
              "maxNonZeros",
              Integer.class,
              "--max-non-zeros N",
              "Ends the path before it chooses more columns")
          .check(atLeast(1));
  public static final Option<Integer> FOLDS =
      path("numFolds", Integer.class, "--folds K", "Cross-validates every point on so many folds");
  public static final Option<Long> SEED =
      path("seed", Long.class, "--seed S", "Deals the rows into folds")
          .defaults(0L)
          .onlyWith(FOLDS);

  public static final Option<Integer> REPEATS =
      path(
              "repeats",
              Integer.class,
              "--repeats R",
              "Deals them so many times, which steadies the choice")
          .defaults(1)
          .check(atLeast(1))
          .onlyWith(FOLDS)
          .unless(TIME_BY_COL);

  public static final Option<String> SCORE =
      path("score", String.class, "--score NAME", "The figure that chooses the point")
          .oneOf("error", "absolute-error", "error-rate", "auc", "concordance");

  /** The command line's folder keeps every point, so its predict chooses among them. */
  public static final Option<String> POINT =
      path(
              "point",
              String.class,
              "",
              "The point with the best score, or the smallest model within a standard error of it")
          .oneOf("min", "1se");

  /** Of the front ends that validate unless they are told not to. */
  public static final int USUAL_FOLDS = 5;

  public static final Option<Integer> SUBSAMPLES =
      selection(
              "subsamples",
              Integer.class,
              "--subsamples N",
              "Fits so many random halves of the rows")
          .defaults(SelectionSettings.defaults().subsamples())
          .check(atLeast(2));
  public static final Option<Integer> COLUMNS_PER_FIT =
      selection(
              "columnsPerFit",
              Integer.class,
              "--columns-per-fit Q",
              "The most columns that a half may choose. By default the data's shape decides")
          .check(atLeast(1));
  public static final Option<Double> FALSE_COLUMNS =
      selection(
              "falseColumns",
              Double.class,
              "--false-columns E",
              "How many stable columns may be false, on average")
          .defaults(SelectionSettings.defaults().falseColumns())
          .check(Require::positive);
  public static final Option<Boolean> P_VALUES =
      selection(
              "pValues",
              Boolean.class,
              "--p-values",
              "Also tests each half's columns on the other half")
          .defaults(false);
  public static final Option<Long> SUBSAMPLE_SEED =
      selection("subsampleSeed", Long.class, "--seed S", "Splits the rows into halves")
          .defaults(0L);

  public static final Option<String> RESULT_FOLDER =
      output(
          "resultFolder",
          String.class,
          "--output",
          "A folder for the result, beside which checkpoints are kept");
  public static final Option<Boolean> OVERWRITE =
      output(
              "overwrite",
              Boolean.class,
              "--overwrite",
              "Replaces an earlier result, and never anything else")
          .defaults(false)
          .onlyWith(RESULT_FOLDER);
  public static final Option<Boolean> RESTART =
      output("restart", Boolean.class, "--restart", "Discards the checkpoint of an unfinished run")
          .defaults(false)
          .onlyWith(RESULT_FOLDER);
  public static final Option<Double> CHECKPOINT_SECONDS =
      output(
              "checkpointSeconds",
              Double.class,
              "--checkpoint-interval",
              "The time between checkpoints, from which a rerun resumes")
          .defaults((double) Output.to("").checkpointInterval().toSeconds())
          .check(Require::nonNegative)
          .onlyWith(RESULT_FOLDER);

  /** In the order of the help. */
  public static final List<Option<?>> ALL = List.copyOf(DECLARED);

  private Options() {}

  public static List<Option<?>> of(Scope... scopes) {
    return ALL.stream().filter(option -> List.of(scopes).contains(option.scope())).toList();
  }

  public static Option<?> named(String name) {
    return ALL.stream()
        .filter(option -> option.name().equals(name))
        .findAny()
        .orElseThrow(() -> new InvalidInputException("there is no option " + name));
  }

  private static <T> Option<T> column(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.COLUMN, name, type, usage, help));
  }

  private static <T> Option<T> text(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.TEXT, name, type, usage, help)).onlyWith(TEXT_COL);
  }

  private static <T> Option<T> target(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.TARGET, name, type, usage, help));
  }

  private static <T> Option<T> setting(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.SETTINGS, name, type, usage, help));
  }

  private static <T> Option<T> path(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.PATH, name, type, usage, help));
  }

  private static <T> Option<T> selection(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.SELECTION, name, type, usage, help));
  }

  private static <T> Option<T> output(String name, Class<T> type, String usage, String help) {
    return declare(new Option<>(Scope.OUTPUT, name, type, usage, help));
  }

  private static <T> Option<T> declare(Option<T> option) {
    DECLARED.add(option);
    return option;
  }

  private static String[] taking(Parameter parameter) {
    return penalties(type -> type.takes(parameter));
  }

  private static String[] penalties(Predicate<PenaltyType> wanted) {
    return Stream.of(PenaltyType.values())
        .filter(wanted)
        .map(PenaltyType::label)
        .toArray(String[]::new);
  }

  private static BiConsumer<String, Integer> atLeast(int least) {
    return (name, value) -> Require.atLeast(name, least, value);
  }

  public static Duration duration(double seconds) {
    return Duration.ofNanos(Math.round(1e9 * seconds));
  }
}

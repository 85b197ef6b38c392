package sparksmop.internal.options;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.PathSettings.Score;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Target;
import sparksmop.folder.Output;
import sparksmop.internal.fit.Combinations;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.phrase.Phrasing;
import sparksmop.internal.phrase.TextFitting;
import sparksmop.selection.SelectionSettings;

/** The options that a user gave, in any front end, and what they mean to the solver. */
public final class Choices {
  private final Map<Option<?>, Object> given;
  private final Function<Option<?>, Optional<?>> defaults;
  private final Function<Option<?>, String> spelling;

  /** Messages call an option by its spelling in the front end. */
  public Choices(
      Map<Option<?>, Object> given,
      Function<Option<?>, Optional<?>> defaults,
      Function<Option<?>, String> spelling) {
    this.given = given;
    this.defaults = defaults;
    this.spelling = spelling;
  }

  /** Values by {@link Option#name()}. Those left out have their defaults in Spark ML. */
  public static Choices named(Map<String, ?> values, UnaryOperator<String> spelling) {
    Map<Option<?>, Object> given = new HashMap<>();
    values.forEach((name, value) -> given.put(Options.named(name), value));
    return new Choices(given, Option::sparkMlDefault, option -> spelling.apply(option.name()));
  }

  public <T> T get(Option<T> option) {
    Object value =
        given.containsKey(option) ? given.get(option) : defaults.apply(option).orElseThrow();
    if (option.type() == Long.class && value instanceof Integer small) {
      value = small.longValue(); // Py4J picks the type by the size.
    }
    return option.checked(spell(option), option.type().cast(value));
  }

  /** A switch that is off does not count. */
  public boolean isGiven(Option<?> option) {
    return !given.getOrDefault(option, false).equals(false);
  }

  /** Whether the option's value, given or by default, is used. A grid has none until asked for. */
  public boolean isInForce(Option<?> option) {
    boolean ofGrid = option == Options.POINTS || option == Options.MIN_RHO_RATIO;
    return applies(option)
        && (!ofGrid || isGiven(Options.POINTS) || isGiven(Options.MIN_RHO_RATIO));
  }

  /** Whether the option has a meaning beside the others. */
  public boolean applies(Option<?> option) {
    return obstacle(option).isEmpty();
  }

  /**
   * What newly applied values replace: a target replaces the other targets, and a choice of penalty
   * drops the options of other penalties, so that one grid can compare several.
   */
  public List<Option<?>> displacedBy(Predicate<Option<?>> applied) {
    Predicate<Option<?>> isNew = option -> isGiven(option) && applied.test(option);
    boolean newTarget = Options.of(Scope.TARGET).stream().anyMatch(isNew);
    boolean newPenalty = isNew.test(Options.PENALTY) || isNew.test(Options.SLOPE_SEQUENCE);
    return Options.ALL.stream()
        .filter(
            option ->
                option.scope() == Scope.TARGET
                    ? newTarget && !isNew.test(option)
                    : newPenalty && !applies(option))
        .toList();
  }

  public String spell(Option<?> option) {
    return spelling.apply(option);
  }

  /** What can help an answer that did not converge, in the front end's words. */
  public String advice(Solution solution) {
    return Explanation.advice(solution, settings(), name -> spell(Options.named(name)));
  }

  public Target target() {
    List<Option<?>> targets = new ArrayList<>(Options.of(Scope.TARGET));
    if (isGiven(Options.SQRT_LASSO_MU)) {
      targets.remove(Options.SQRT_LASSO); // The two together are one target.
    }
    Settings settings = settings();
    if (!LossFamily.of(settings.loss()).isLeastSquares()) {
      targets.removeIf(
          option ->
              !isGiven(option)
                  && !List.of(Options.RHO, Options.RHO_RATIO, Options.LAMBDA).contains(option));
    }
    Target target = target(exactlyOne(targets));
    Combinations.check(target, settings);
    return target;
  }

  public Settings settings() {
    refuseIdle(Scope.SETTINGS);
    Settings settings = Settings.defaults().withPenalty(penalty());
    for (Option<?> option : Options.of(Scope.SETTINGS)) {
      settings = apply(option, settings);
    }
    Combinations.check(settings);
    refuseIdle(Scope.OUTPUT);
    return isGiven(Options.RESULT_FOLDER) ? settings.withOutput(output()) : settings;
  }

  private Output output() {
    Output output =
        Output.to(get(Options.RESULT_FOLDER))
            .withCheckpointInterval(Options.duration(get(Options.CHECKPOINT_SECONDS)));
    output = get(Options.OVERWRITE) ? output.overwriting() : output;
    return get(Options.RESTART) ? output.restarting() : output;
  }

  public TextFitting text() {
    refuseIdle(Scope.TEXT);
    if (get(Options.STANDARDIZE_TEXT) && !get(Options.STANDARDIZE)) {
      throw new InvalidInputException(
          spell(Options.STANDARDIZE_TEXT)
              + " has a meaning only with "
              + spell(Options.STANDARDIZE));
    }
    return new TextFitting(
        Phrasing.of(get(Options.TOKENS), get(Options.NGRAMS), get(Options.PHRASE_VALUE)),
        get(Options.MIN_DOCUMENTS),
        get(Options.STANDARDIZE_TEXT));
  }

  public PathSettings path() {
    refuseIdle(Scope.PATH);
    PathSettings path = grid();
    if (isGiven(Options.MAX_NON_ZEROS)) {
      path = path.withMaxNonZeros(get(Options.MAX_NON_ZEROS));
    }
    path =
        path.withScore(
            Score.valueOf(get(Options.SCORE).toUpperCase(Locale.ROOT).replace('-', '_')));
    path = isGiven(Options.L1_RATIOS) ? path.withL1Ratios(get(Options.L1_RATIOS)) : path;
    path = isGiven(Options.TIME_BY_COL) ? path.inTimeOrder() : path;
    return isGiven(Options.FOLDS)
        ? path.withFolds(get(Options.FOLDS), get(Options.SEED)).withRepeats(get(Options.REPEATS))
        : path;
  }

  /** That of an estimator which chooses its own point. */
  public PathSettings validatedPath() {
    Options.of(Scope.TARGET).stream()
        .filter(this::isGiven)
        .findAny()
        .ifPresent(
            target -> {
              throw new InvalidInputException(
                  spell(target) + " has no meaning here, since validation chooses the point");
            });
    get(Options.POINT);
    return path();
  }

  public SelectionSettings selection() {
    SelectionSettings selection =
        SelectionSettings.defaults()
            .withSubsamples(get(Options.SUBSAMPLES))
            .withFalseColumns(get(Options.FALSE_COLUMNS))
            .withPValues(get(Options.P_VALUES))
            .withSeed(get(Options.SUBSAMPLE_SEED));
    Combinations.check(selection, settings());
    return isGiven(Options.COLUMNS_PER_FIT)
        ? selection.withColumnsPerFit(get(Options.COLUMNS_PER_FIT))
        : selection;
  }

  private PathSettings grid() {
    if (Stream.of(
            Options.RHOS,
            Options.RHO_RATIOS,
            Options.LAMBDAS,
            Options.POINTS,
            Options.MIN_RHO_RATIO)
        .noneMatch(this::isGiven)) {
      return PathSettings.adaptive();
    }
    if (applies(Options.POINTS)) {
      return PathSettings.geometric(get(Options.POINTS), get(Options.MIN_RHO_RATIO));
    }
    Option<?> grid = exactlyOne(List.of(Options.RHOS, Options.RHO_RATIOS, Options.LAMBDAS));
    if (grid == Options.LAMBDAS) {
      return PathSettings.ofLambdas(get(Options.LAMBDAS));
    }
    return grid == Options.RHOS
        ? PathSettings.ofRhos(get(Options.RHOS))
        : PathSettings.ofRhoRatios(get(Options.RHO_RATIOS));
  }

  private Penalty penalty() {
    PenaltyType type = PenaltyType.named(get(Options.PENALTY)).orElseThrow();
    Groups groups = applies(Options.GROUPS) ? groups() : Groups.ofSize(1);
    return type.create(new PenaltyType.Arguments(slope(), groups, get(Options.L1_RATIO)));
  }

  private Penalty slope() {
    if (isGiven(Options.SLOPE_WEIGHTS)) {
      return Penalty.slope(get(Options.SLOPE_WEIGHTS));
    }
    return switch (get(Options.SLOPE_SEQUENCE)) {
      case "bh" -> Penalty.slopeBh(get(Options.SLOPE_Q));
      case "oscar" -> Penalty.slopeOscar(get(Options.SLOPE_SPREAD));
      default -> Penalty.slopeLinear();
    };
  }

  private Groups groups() {
    if (exactlyOne(List.of(Options.GROUP_SIZE, Options.GROUPS)) == Options.GROUP_SIZE) {
      return Groups.ofSize(get(Options.GROUP_SIZE));
    }
    return isGiven(Options.GROUP_WEIGHTS)
        ? Groups.of(get(Options.GROUPS), get(Options.GROUP_WEIGHTS))
        : Groups.of(get(Options.GROUPS));
  }

  private <T> Target target(Option<T> option) {
    return Objects.requireNonNull(option.target).apply(get(option));
  }

  private <T> Settings apply(Option<T> option, Settings settings) {
    boolean known = given.containsKey(option) || defaults.apply(option).isPresent();
    return known ? option.setter.apply(settings, get(option)) : settings;
  }

  private Option<?> exactlyOne(List<Option<?>> options) {
    List<Option<?>> found = options.stream().filter(this::isGiven).toList();
    if (found.size() != 1) {
      String clash = found.isEmpty() ? "" : spell(found, " and ") + " exclude each other; ";
      throw new InvalidInputException(clash + "give one of " + spell(options, ", "));
    }
    return found.get(0);
  }

  private void refuseIdle(Scope scope) {
    for (Option<?> option : Options.of(scope)) {
      if (isGiven(option) && !applies(option)) {
        throw new InvalidInputException(spell(option) + " has " + obstacle(option).orElseThrow());
      }
    }
  }

  /** Why the option would not be read, as the end of a sentence. */
  private Optional<String> obstacle(Option<?> option) {
    Option<?> parent = option.parent;
    List<String> needed = option.parentChoices;
    if (parent != null && !applies(parent)) {
      return obstacle(parent);
    }
    if (parent != null
        && !(needed.isEmpty() ? isGiven(parent) : needed.contains(get(parent).toString()))) {
      String values = needed.isEmpty() ? "" : " " + Option.either(needed);
      return Optional.of("a meaning only with " + spell(parent) + values);
    }
    return option.rivals.stream()
        .filter(this::isGiven)
        .findFirst()
        .map(rival -> "no meaning beside " + spell(rival));
  }

  private String spell(List<Option<?>> options, String separator) {
    return options.stream().map(spelling).distinct().collect(Collectors.joining(separator));
  }
}

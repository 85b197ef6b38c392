package sparksmop.internal.ml;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.ml.SmopClassifierParams;
import sparksmop.ml.SmopParams;
import sparksmop.ml.SmopRegressionParams;
import sparksmop.ml.SmopValidationParams;
import sparksmop.selection.SelectionSettings;

/** The declared options as Spark ML Params. */
public final class ParamRules {
  private ParamRules() {}

  public static Param<String> text(Params owner, Option<String> option) {
    return new Param<>(owner, option.name(), option.help());
  }

  public static DoubleParam number(Params owner, Option<Double> option) {
    return new DoubleParam(owner, option.name(), option.help());
  }

  public static IntParam integer(Params owner, Option<Integer> option) {
    return new IntParam(owner, option.name(), option.help());
  }

  public static LongParam whole(Params owner, Option<Long> option) {
    return new LongParam(owner, option.name(), option.help());
  }

  public static BooleanParam toggle(Params owner, Option<Boolean> option) {
    return new BooleanParam(owner, option.name(), option.help());
  }

  public static DoubleArrayParam numbers(Params owner, Option<double[]> option) {
    return new DoubleArrayParam(owner, option.name(), option.help());
  }

  public static IntArrayParam integers(Params owner, Option<int[]> option) {
    return new IntArrayParam(owner, option.name(), option.help());
  }

  public static void setDefaults(Params stage) {
    params(stage)
        .forEach(
            (option, param) ->
                option.sparkMlDefault().ifPresent(value -> stage.setDefault(param, value)));
  }

  /** A classifier's loss, for so many classes. */
  public static Loss loss(int classes) {
    return classes > 2 ? Loss.MULTINOMIAL : Loss.LOGISTIC;
  }

  public static Loss loss(SmopRegressionParams stage) {
    Loss loss = Loss.valueOf(choices(stage).get(Options.LOSS).toUpperCase(Locale.ROOT));
    if (loss == Loss.LOGISTIC || loss == Loss.MULTINOMIAL) {
      throw new InvalidInputException(
          "the loss of a regression is squared, poisson or cox. For classes, use SmopClassifier");
    }
    return loss;
  }

  /** The columns that a stage's loss reads. The default censorCol counts only for survival. */
  public static LossColumns lossColumns(SmopParams stage) {
    String offset = Columns.optional(stage, stage.offsetCol());
    if (!(stage instanceof SmopRegressionParams regression)) {
      return new LossColumns(offset, null, null);
    }
    boolean hasEvents =
        LossFamily.of(loss(regression)).isSurvival() || stage.isSet(regression.censorCol());
    return new LossColumns(
        offset,
        hasEvents ? Columns.optional(stage, regression.censorCol()) : null,
        Columns.optional(stage, regression.strataCol()));
  }

  public static Choices choices(Params stage) {
    Map<Option<?>, Param<Object>> params = params(stage);
    Map<Option<?>, Object> given = new HashMap<>();
    params.forEach(
        (option, param) -> {
          if (stage.isSet(param)) {
            given.put(option, stage.getOrDefault(param));
          }
        });
    if (stage instanceof SmopClassifierParams) {
      given.put(Options.LOSS, "logistic");
    }
    if (stage instanceof SmopValidationParams validating) {
      given.put(Options.FOLDS, validating.getNumFolds());
    }
    // A loaded stage has the defaults of the release that saved it.
    return new Choices(
        given,
        option ->
            params.containsKey(option)
                ? Optional.of(params.get(option)).filter(stage::hasDefault).map(stage::getOrDefault)
                : option.sparkMlDefault(),
        Option::name);
  }

  /** The options of a path by name, which is how Python gives them. */
  public static PathSettings path(Map<String, ?> values) {
    return Choices.named(values, name -> name).path();
  }

  /** The same for a selection. */
  public static SelectionSettings selection(Map<String, ?> values) {
    return Choices.named(values, name -> name).selection();
  }

  /**
   * Clears what newly applied values replace: a target replaces the other targets, and a choice of
   * penalty drops the options of other penalties, so that one grid can compare several.
   */
  public static void clearDisplaced(Params stage, ParamMap applied) {
    Choices choices = choices(stage);
    Map<Option<?>, Param<Object>> params = params(stage);
    Predicate<Option<?>> isNew =
        option -> choices.isGiven(option) && applied.contains(params.get(option));
    boolean newTarget = Options.of(Scope.TARGET).stream().anyMatch(isNew);
    boolean newPenalty = isNew.test(Options.PENALTY) || isNew.test(Options.SLOPE_SEQUENCE);
    params.forEach(
        (option, param) -> {
          if (option.scope() == Scope.TARGET
              ? newTarget && !isNew.test(option)
              : newPenalty && !choices.applies(option)) {
            stage.clear(param);
          }
        });
  }

  private static Map<Option<?>, Param<Object>> params(Params stage) {
    return Options.ALL.stream()
        .filter(option -> stage.hasParam(option.name()))
        .collect(Collectors.toMap(option -> option, option -> stage.getParam(option.name())));
  }
}

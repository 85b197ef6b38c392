package sparksmop.internal.ml;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import sparksmop.PathSettings;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.SquaredLoss;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.ml.SmopClassifierParams;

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

  /** A stage's class decides its loss. */
  public static LossFamily loss(Params stage) {
    return stage instanceof SmopClassifierParams ? new LogisticLoss() : new SquaredLoss();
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
      given.put(Options.LOSS, loss(stage).name());
    }
    // A loaded stage has the defaults of the release that saved it.
    return new Choices(
        given,
        option ->
            Optional.ofNullable(params.get(option))
                .filter(stage::hasDefault)
                .map(stage::getOrDefault),
        Option::name);
  }

  /** The options of a path by name, which is how Python gives them. */
  public static PathSettings path(Map<String, ?> values) {
    return Choices.named(values, name -> name).path();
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

package sparksmop.internal.ml;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sparksmop.PathSettings;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Options;
import sparksmop.internal.stage.Stage;
import sparksmop.internal.store.folder.HadoopPath;
import sparksmop.ml.SmopClassifierParams;
import sparksmop.ml.SmopParams;
import sparksmop.ml.SmopRegression;
import sparksmop.ml.SmopValidationParams;
import sparksmop.selection.SelectionSettings;

/** The declared options as Spark ML Params. */
public final class ParamRules {
  /** Under the public name, by which users set its level. */
  private static final Logger LOG = LoggerFactory.getLogger(SmopRegression.class);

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

  public static Stage stage(SmopParams params) {
    String uid = params.uid();
    return new Stage(
        params instanceof SmopClassifierParams,
        choices(params),
        HadoopPath::find,
        line -> LOG.info("{}: {}", uid, line),
        line -> LOG.warn("{}: {}", uid, line));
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

  /** Clears what newly applied values replace. See {@link Choices#displacedBy}. */
  public static void clearDisplaced(Params stage, ParamMap applied) {
    Map<Option<?>, Param<Object>> params = params(stage);
    choices(stage).displacedBy(option -> applied.contains(params.get(option))).stream()
        .filter(params::containsKey)
        .map(params::get)
        .forEach(stage::clear);
  }

  private static Map<Option<?>, Param<Object>> params(Params stage) {
    return Options.ALL.stream()
        .filter(option -> stage.hasParam(option.name()))
        .collect(Collectors.toMap(option -> option, option -> stage.getParam(option.name())));
  }
}

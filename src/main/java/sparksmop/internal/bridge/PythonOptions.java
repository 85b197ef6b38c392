package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import sparksmop.InvalidInputException;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;

/** The declared options, under the names that scikit-learn's users expect. */
final class PythonOptions {
  /** The rest are the declared name in snake case. In scikit-learn, groups are groups of rows. */
  private static final Map<String, String> RENAMED =
      Map.of(
          Options.STANDARDIZE.name(),
          "standardize",
          Options.GROUPS.name(),
          "feature_groups",
          Options.FOLDS.name(),
          "cv",
          Options.CLASS_WEIGHTS.name(),
          "class_weight",
          Options.SCORE.name(),
          "choose_by",
          Options.SEED.name(),
          "random_state");

  private final Map<Option<?>, Object> given = new HashMap<>();

  /** Each option's name, with its default or null. */
  static Map<String, Object> declared() {
    Map<String, Object> declared = new LinkedHashMap<>();
    for (Option<?> option :
        Options.of(Scope.TARGET, Scope.SETTINGS, Scope.PATH, Scope.SELECTION, Scope.OUTPUT)) {
      declared.put(spell(option.name()), byDefault(option).orElse(null));
    }
    return declared;
  }

  void put(String name, JsonNode value) {
    Option<?> option = named(name);
    Class<?> type = option.type();
    boolean suits =
        (type == Boolean.class && value.isBoolean())
            || (type == String.class && value.isTextual())
            || (type == Double.class && value.isNumber())
            || (type == Integer.class && value.isInt())
            || (type == Long.class && (value.isInt() || value.isLong()));
    if (!suits) {
      throw wrongType(name, type, value.toString());
    }
    given.put(option, MessageFraming.JSON.convertValue(value, type));
  }

  void put(String name, double[] values) {
    Option<?> option = named(name);
    if (option.type() == double[].class) {
      given.put(option, values);
    } else if (option.type() == int[].class && Arrays.stream(values).allMatch(v -> v == (int) v)) {
      given.put(option, Arrays.stream(values).mapToInt(v -> (int) v).toArray());
    } else {
      throw wrongType(name, option.type(), "an array of real numbers");
    }
  }

  Choices choices() {
    return new Choices(given, PythonOptions::byDefault, option -> spell(option.name()));
  }

  /** Switches are as in Spark ML, where an intercept is fitted; limits as on the command line. */
  private static Optional<?> byDefault(Option<?> option) {
    return option.type() == Boolean.class ? option.sparkMlDefault() : option.byDefault();
  }

  static String spell(String declaredName) {
    return RENAMED.getOrDefault(declaredName, snakeCase(declaredName));
  }

  static String snakeCase(String camelCase) {
    return camelCase.replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
  }

  private static Option<?> named(String name) {
    return Options.ALL.stream()
        .filter(option -> spell(option.name()).equals(name))
        .findAny()
        .orElseThrow(() -> new InvalidInputException("there is no option " + name));
  }

  private static InvalidInputException wrongType(String name, Class<?> type, String value) {
    String expected =
        switch (type.getSimpleName()) {
          case "Boolean" -> "True or False";
          case "String" -> "a string";
          case "Double" -> "a number";
          case "double[]" -> "an array of numbers";
          case "int[]" -> "an array of integers";
          default -> "an integer";
        };
    return new InvalidInputException(name + " must be " + expected + ", but is " + value);
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.param.Params;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.Settings;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.ml.SmopClassifier;
import sparksmop.ml.SmopRegression;
import sparksmop.testing.Releases;

/** Every declared option reaches every front end. The Python tests compare theirs with Spark ML. */
class OptionFlagsTest {
  @Test
  void everyOptionHasItsFlag() {
    for (Option<?> option : Options.ALL) {
      String command =
          Map.of(Scope.PATH, "path", Scope.SELECTION, "select")
              .getOrDefault(option.scope(), "solve");
      assertTrue(option.flag().isEmpty() || flags(command).contains(option.flag()), option.name());
    }
  }

  @Test
  void everyOptionOfASolveHasItsParamWithGetterAndSetter() throws ReflectiveOperationException {
    Set<String> found = new HashSet<>();
    for (Params stage : List.of(new SmopRegression(), new SmopClassifier())) {
      for (Option<?> option : Options.ALL.stream().filter(o -> stage.hasParam(o.name())).toList()) {
        String suffix = StringUtils.capitalize(option.name());
        Method getter = stage.getClass().getMethod("get" + suffix);
        Object value = sample(option);
        stage.getClass().getMethod("set" + suffix, getter.getReturnType()).invoke(stage, value);
        assertTrue(Objects.deepEquals(value, getter.invoke(stage)), option.name());
        assertTrue(stage.isSet(stage.getParam(option.name())), option.name());
        found.add(option.name());
      }
    }
    assertEquals(
        Options.of(Scope.COLUMN, Scope.TEXT, Scope.TARGET, Scope.SETTINGS, Scope.OUTPUT).stream()
            .map(Option::name)
            .collect(Collectors.toSet()),
        found);
    assertEquals(
        Set.of(
            "noiseSd",
            "sqrtLasso",
            "sqrtLassoMu",
            "refit",
            "loss",
            "ties",
            "censorCol",
            "strataCol"),
        found.stream()
            .filter(name -> !new SmopClassifier().hasParam(name))
            .collect(Collectors.toSet()));
  }

  @Test
  void everySettingOfTheJavaApiIsAnOption() throws ReflectiveOperationException {
    Map<String, Object> values = new HashMap<>();
    for (Option<?> option : Options.of(Scope.SETTINGS)) {
      if (named(Map.of()).applies(option) && option != Options.PENALTY) {
        values.put(option.name(), option.type() == Boolean.class ? true : sample(option));
      }
    }
    values.put("rootFinder", "bisection");
    values.put("solver", "smop");
    values.put("loss", "squared");
    values.put("resultFolder", "fit");
    Settings cox = named(Map.of("loss", "cox", "ties", "breslow")).settings();
    Settings net = named(Map.of("penalty", "elastic-net", "scaleRidge", true)).settings();
    Settings classes = named(Map.of("loss", "logistic", "classWeights", "balanced")).settings();
    Settings changed =
        named(values)
            .settings()
            .withLoss(cox.loss())
            .withTies(cox.ties())
            .withScaleRidge(net.scaleRidge())
            .withClassWeights(classes.classWeights().orElseThrow());
    for (Method with : Settings.class.getMethods()) {
      String name = StringUtils.uncapitalize(with.getName().replaceFirst("^with", ""));
      if (with.getName().startsWith("with")
          && !List.of("penalty", "warmStart", "warmStarts", "progress").contains(name)) {
        Method getter = Settings.class.getMethod(name);
        assertNotEquals(getter.invoke(Settings.defaults()), getter.invoke(changed), name);
      }
    }
  }

  @Test
  void theSummaryHasTheDefaultsInForceAndNoOthers(@TempDir Path scratch) throws IOException {
    Path out = scratch.resolve("out");
    Run.of(
            "solve --input examples/kiln.csv --label strength --rho-ratio 0.99 --penalty sparse-group --group-size 2 --root-finder BISECTION --output {}",
            out)
        .exits(0);
    JsonNode settings = Run.summary(out).get("settings");
    assertEquals(0.5, settings.get("l1Ratio").asDouble());
    assertEquals(200, settings.get("maxIter").asInt());
    assertEquals("bisection", settings.get("rootFinder").asText());
    assertEquals("false", settings.get("intercept").toString());
    assertFalse(settings.has("slopeWeights") || settings.has("sqrtLasso") || settings.has("rho"));
  }

  @Test
  void everyReleasedFlagRemains() throws IOException {
    for (String line : Releases.lines("flags.txt")) {
      String[] words = line.split(" ", 2);
      assertTrue(flags(words[0]).contains(words[1]), line);
    }
  }

  private static Set<String> flags(String command) {
    return Cli.commands().getSubcommands().get(command).getCommandSpec().optionsMap().keySet();
  }

  private static Choices named(Map<String, Object> values) {
    return Choices.named(values, name -> name);
  }

  private static Object sample(Option<?> option) {
    Map<Class<?>, Object> samples =
        Map.of(
            String.class,
            "text",
            Boolean.class,
            true,
            Integer.class,
            3,
            Double.class,
            0.25,
            int[].class,
            new int[] {0},
            double[].class,
            new double[] {1});
    return samples.get(option.type());
  }
}

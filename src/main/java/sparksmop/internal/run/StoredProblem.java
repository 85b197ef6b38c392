package sparksmop.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.PathSettings.Score;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Settings.ClassWeights;
import sparksmop.Target;
import sparksmop.Ties;
import sparksmop.internal.Require;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.store.ResultJson;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;

/**
 * What was asked of a solve or a path, as problem.json holds it for any front end to verify the
 * answer. Limits, and choices that do not bear on a proof, are left out.
 *
 * @param targets of the first points; the others are proved at their own rho
 * @param folds how many models validated each point
 */
public record StoredProblem(Settings settings, List<Target> targets, int folds, Score score) {
  public static final String FILE = "problem.json";

  public static StoredProblem of(Settings settings, Target target) {
    return new StoredProblem(settings, List.of(target), 0, Score.ERROR);
  }

  public static StoredProblem of(Settings settings, PathSettings path) {
    return new StoredProblem(settings, path.targets(), path.folds() * path.repeats(), path.score());
  }

  public boolean asksTheSameAs(StoredProblem other) {
    return toJson().equals(other.toJson());
  }

  /** Null for a point that is proved at its own rho. */
  @Nullable Target target(int point) {
    return point < targets.size() ? targets.get(point) : null;
  }

  /** The main settings, as the summary of the command line has them. */
  static Map<String, Object> outline(Settings settings) {
    return new TreeMap<>(
        Map.of(
            "loss", LossFamily.of(settings.loss()).name(),
            "ties", settings.ties().name().toLowerCase(Locale.ROOT),
            "penalty", PenaltyType.of(settings.penalty()).label(),
            "intercept", settings.intercept(),
            "standardize", settings.standardize()));
  }

  JsonNode toJson() {
    ObjectNode json =
        Json.header("problem")
            .put("loss", settings.loss().name())
            .put("ties", settings.ties().name())
            .put("intercept", settings.intercept())
            .put("standardize", settings.standardize())
            .put("scaleRidge", settings.scaleRidge())
            .put("nonNegative", settings.nonNegative())
            .put("polyDegree", settings.polyDegree())
            .put("refit", settings.refit())
            .put("tolerance", settings.tolerance())
            .put("folds", folds)
            .put("score", score.name());
    write(settings.penalty(), json.putObject("penalty"));
    settings
        .penaltyWeights()
        .ifPresent(weights -> write(weights, json.putObject("penaltyWeights")));
    settings
        .classWeights()
        .ifPresent(weights -> json.set("classWeights", Json.tree(weights.byClass())));
    json.set(
        "targets",
        ResultJson.writeEach(
            targets, target -> Json.tree(Map.of(target.kind().name(), target.value()))));
    return json;
  }

  static StoredProblem read(StoragePath file) throws IOException {
    Json stored = Json.readVersioned(file);
    JsonNode json = stored.node();
    try {
      return new StoredProblem(
          settings(json),
          ResultJson.each(json.required("targets"), StoredProblem::target),
          stored.integer("folds"),
          Score.valueOf(stored.text("score")));
    } catch (IllegalArgumentException | IndexOutOfBoundsException | NoSuchElementException e) {
      throw stored.damaged(String.valueOf(e.getMessage()));
    }
  }

  private static Settings settings(JsonNode json) {
    Settings settings =
        Settings.defaults()
            .withLoss(Loss.valueOf(json.required("loss").asText()))
            .withTies(Ties.valueOf(json.required("ties").asText()))
            .withIntercept(json.required("intercept").asBoolean())
            .withStandardize(json.required("standardize").asBoolean())
            .withScaleRidge(json.required("scaleRidge").asBoolean())
            .withNonNegative(json.required("nonNegative").asBoolean())
            .withPolyDegree(json.required("polyDegree").asInt())
            .withRefit(json.required("refit").asBoolean())
            .withTolerance(json.required("tolerance").asDouble())
            .withPenalty(penalty(json.required("penalty")));
    if (json.has("penaltyWeights")) {
      settings = settings.withPenaltyWeights(penaltyWeights(json.get("penaltyWeights")));
    }
    if (!json.has("classWeights")) {
      return settings;
    }
    Map<String, Double> byClass = new HashMap<>();
    json.get("classWeights")
        .properties()
        .forEach(entry -> byClass.put(entry.getKey(), entry.getValue().asDouble()));
    return settings.withClassWeights(
        byClass.isEmpty() ? ClassWeights.balanced() : ClassWeights.of(byClass));
  }

  private static Target target(JsonNode json) {
    String kind = json.fieldNames().next();
    double value = json.get(kind).asDouble(Double.NaN);
    return switch (Target.Kind.valueOf(kind)) {
      case RHO -> Target.rho(value);
      case RHO_RATIO -> Target.rhoRatio(value);
      case NOISE_SD -> Target.noiseSd(value);
      case LAMBDA -> Target.lambda(value);
      case SQRT_LASSO -> Double.isNaN(value) ? Target.sqrtLasso() : Target.sqrtLasso(value);
    };
  }

  private static void write(Penalty penalty, ObjectNode json) {
    json.put("kind", penalty.kind().name()).set("parameters", Json.tree(penalty.parameters()));
    penalty
        .groups()
        .ifPresent(
            groups -> {
              json.put("groupSize", groups.size());
              groups
                  .groupOfColumn()
                  .ifPresent(
                      numbers -> {
                        json.set("groups", Json.tree(numbers));
                        json.set("groupWeights", Json.tree(PenaltyType.listedWeights(groups)));
                      });
            });
  }

  private static Penalty penalty(JsonNode json) {
    double[] given = numbers(json.required("parameters"));
    return switch (Penalty.Kind.valueOf(json.required("kind").asText())) {
      case L1 -> Penalty.l1();
      case SLOPE_LINEAR -> Penalty.slopeLinear();
      case SLOPE_BH -> Penalty.slopeBh(given[0]);
      case SLOPE_OSCAR -> Penalty.slopeOscar(given[0]);
      case SLOPE_GIVEN -> Penalty.slope(given);
      case GROUP -> Penalty.group(groups(json));
      case SPARSE_GROUP -> Penalty.sparseGroup(groups(json), given[0]);
      case ELASTIC_NET -> Penalty.elasticNet(given[0]);
      case FUSED -> Penalty.fused(given[0]);
      case MULTI_TASK -> Penalty.multiTask();
    };
  }

  private static Groups groups(JsonNode json) {
    return json.has("groups")
        ? Groups.of(
            Arrays.stream(numbers(json.get("groups"))).mapToInt(group -> (int) group).toArray(),
            numbers(json.required("groupWeights")))
        : Groups.ofSize(json.required("groupSize").asInt());
  }

  /**
   * Only those other than 1, since a few covariates give a weight to each of millions of columns.
   */
  private static void write(double[] weights, ObjectNode json) {
    int[] columns = IntStream.range(0, weights.length).filter(j -> weights[j] != 1).toArray();
    json.put("count", weights.length).set("columns", Json.tree(columns));
    json.set("values", Json.tree(Arrays.stream(columns).mapToDouble(j -> weights[j]).toArray()));
  }

  private static double[] penaltyWeights(JsonNode json) {
    double[] weights =
        Vectors.filled(
            Require.atLeast("the count of weights", 0, json.required("count").asInt()), 1);
    double[] values = numbers(json.required("values"));
    for (int i = 0; i < values.length; i++) {
      weights[json.required("columns").required(i).asInt()] = values[i];
    }
    return weights;
  }

  /** JSON has null for an infinite weight. */
  private static double[] numbers(JsonNode array) {
    return ResultJson.each(array, number -> number.asDouble(Double.POSITIVE_INFINITY)).stream()
        .mapToDouble(number -> number)
        .toArray();
  }
}

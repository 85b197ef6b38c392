package sparksmop.internal.stage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.L1RatioTrial;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.validation.Alternatives;
import sparksmop.internal.model.validation.FoldFits;
import sparksmop.internal.report.Report;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultJson;

/**
 * A path as the solver gave it. The JSON names are part of the stored format.
 *
 * @param qualities one for each point; empty for a loaded path
 * @param baselines one for each point of a survival model; otherwise empty
 * @param classes a classifier's labels, ascending; otherwise empty
 */
public record TrainedPath(
    PathResult path,
    List<FitQuality> qualities,
    List<Baseline> baselines,
    VectorNames names,
    double[] classes) {
  public Trained point(int point) {
    int points = path.results().size();
    if (point < 0 || point >= points) {
      throw new InvalidInputException(
          "the path has points 0 to " + (points - 1) + ", but point " + point + " was asked for");
    }
    return new Trained(
        path.results().get(point),
        qualities.isEmpty() ? null : qualities.get(point),
        baselines.isEmpty() ? null : baselines.get(point),
        names,
        classes);
  }

  public TrainedPath named(String[] featureNames) {
    return new TrainedPath(
        path, qualities, baselines, names.replacedBy(featureNames, models()), classes);
  }

  public JsonNode toJson() {
    ObjectNode json =
        StageJson.JSON
            .createObjectNode()
            .put("stop", path.stop().name())
            .put("stopReason", path.stopReason())
            .putPOJO("warnings", path.warnings())
            .put("fallbacks", path.fallbacks())
            .put("passes", path.passes())
            .put("solveSeconds", path.solveSeconds())
            .putPOJO("classes", classes)
            .putPOJO("l1RatioTrials", path.l1RatioTrials());
    names.usedBy(models()).addTo(json);
    json.set("points", ResultJson.writeEach(path.results(), ResultJson::write));
    json.set("foldErrors", ResultJson.writeEach(path.foldErrors(), ResultJson::write));
    if (!baselines.isEmpty()) {
      json.set("baselines", ResultJson.writeEach(baselines, BaselineJson::write));
    }
    if (path.tail() != null) {
      json.set("tail", ResultJson.write(path.tail()));
    }
    if (!Double.isNaN(path.foldTolerance())) {
      json.put("foldTolerance", path.foldTolerance());
    }
    path.validation().ifPresent(validation -> write(validation, json.putObject("validation")));
    return json;
  }

  public static TrainedPath fromJson(JsonNode json) {
    PathResult path =
        new PathResult(
            ResultJson.each(json.required("points"), ResultJson::result),
            json.has("tail") ? ResultJson.result(json.get("tail")) : null,
            json.has("validation") ? validation(json.get("validation")) : null,
            ResultJson.each(json.required("foldErrors"), ResultJson::numbers),
            FoldFits.NONE,
            Alternatives.NONE.with(ResultJson.each(json.path("l1RatioTrials"), TrainedPath::trial)),
            json.path("foldTolerance").asDouble(Double.NaN),
            Stop.valueOf(json.required("stop").asText()),
            json.required("stopReason").asText(),
            ResultJson.each(json.required("warnings"), JsonNode::asText),
            json.path("fallbacks").asInt(),
            json.required("passes").asInt(),
            json.required("solveSeconds").asDouble());
    return new TrainedPath(
        path,
        List.of(),
        ResultJson.each(json.path("baselines"), BaselineJson::read),
        VectorNames.fromJson(json),
        StageJson.field(json, "classes", double[].class));
  }

  private static L1RatioTrial trial(JsonNode json) {
    return new L1RatioTrial(
        json.required("l1Ratio").asDouble(),
        json.required("score").asDouble(),
        json.required("standardError").asDouble(),
        json.required("nonZeros").asInt());
  }

  private List<LinearModel> models() {
    return path.results().stream().map(FitResult::coefficients).toList();
  }

  private static void write(Validation validation, ObjectNode json) {
    json.put("folds", validation.folds())
        .putPOJO("errors", validation.meanSquaredErrors())
        .putPOJO("standardErrors", validation.standardErrors())
        .putPOJO("errorRates", validation.errorRates())
        .putPOJO("areasUnderRoc", validation.areasUnderRoc())
        .putPOJO("concordances", validation.concordances())
        .put("score", validation.score().name())
        .putPOJO("scores", validation.scores())
        .putPOJO("scoreStandardErrors", validation.scoreStandardErrors())
        .put("minimum", validation.minimum())
        .put("oneStandardError", validation.oneStandardError());
  }

  private static Validation validation(JsonNode json) {
    return new Validation(
        json.required("folds").asInt(),
        ResultJson.each(json.required("errors"), JsonNode::asDouble),
        ResultJson.each(json.required("standardErrors"), JsonNode::asDouble),
        json.required("minimum").asInt(),
        json.required("oneStandardError").asInt(),
        ResultJson.each(json.required("errorRates"), JsonNode::asDouble),
        ResultJson.each(json.required("areasUnderRoc"), JsonNode::asDouble),
        ResultJson.each(json.path("concordances"), JsonNode::asDouble),
        Score.valueOf(json.path("score").asText(Score.ERROR.name())),
        ResultJson.each(json.path("scores"), JsonNode::asDouble),
        ResultJson.each(json.path("scoreStandardErrors"), JsonNode::asDouble));
  }

  /** Refuses a path that has none. */
  public Validation validation() {

    if (path.validated() != null) {
      return path.validated();
    }
    throw new InvalidInputException(
        path.foldErrors().isEmpty()
            ? "the path was not cross-validated: ask for folds, or take model(point)"
            : "no point was proved in every fold. The path stopped: %s %s"
                .formatted(path.stopReason(), String.join(" ", path.warnings())));
  }

  public String reportHtml(LossFamily loss) {
    int point = PathFiles.chosenPoint(path);
    Trained chosen = point(point);
    return Report.of(
        path,
        point,
        loss,
        chosen.quality(),
        names.ofTerms(chosen.result().coefficients()),
        Map.of());
  }

  public String describe() {
    return "%s points; stopped: %s".formatted(path.results().size(), path.stopReason());
  }
}

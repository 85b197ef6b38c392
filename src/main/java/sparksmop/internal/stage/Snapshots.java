package sparksmop.internal.stage;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import sparksmop.InvalidInputException;
import sparksmop.Status;
import sparksmop.folder.FolderVerdict;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Options;
import sparksmop.internal.store.ResultFiles;

/**
 * Results for a Python that cannot reach the objects in this JVM. A field has the name and the
 * value of a method of the public class, so that the same Python reads either.
 */
public record Snapshots(Stage stage) {
  static Map<String, Object> model(ModelData data) {
    return Map.of(
        "saved",
        data.toJson(),
        "coefficientTable",
        Tables.coefficients(data.model(), data.names(), data.classes()));
  }

  static Map<String, Object> opened(FolderModel model) {
    return Map.of("saved", model.data().toJson(), "label", model.label(), "params", model.params());
  }

  Map<String, Object> fitted(Trained trained) {
    Map<String, Object> fields = new HashMap<>(model(ModelData.of(trained)));
    if (trained.quality() != null) {
      fields.put("summary", summary(trained, trained.quality().metrics()));
    }
    if (trained.result().status() == Status.NOT_CONVERGED) {
      fields.put("warning", stage.warning(trained.result()));
    }
    return fields;
  }

  Map<String, Object> path(TrainedPath trained) {
    PathResult path = trained.path();
    LossFamily loss = stage.lossFor(trained.classes().length);
    Map<String, Object> fields = new HashMap<>();
    fields.put("saved", trained.toJson());
    fields.put("points", Tables.points(path, loss));
    fields.put("coefficientTable", Tables.coefficients(path, trained.names(), trained.classes()));
    fields.put("reportHtml", trained.reportHtml(loss));
    fields.put("toString", trained.describe());
    fields.put("solutionPath", solutionPath(path));
    List<Integer> chosen = List.of();
    try {
      chosen = List.of(trained.validation().minimum(), trained.validation().oneStandardError());
      fields.put("chosen", chosen);
    } catch (InvalidInputException refusal) {
      fields.put("whyNotValidated", String.valueOf(refusal.getMessage()));
    }
    List<Map<String, Object>> models = new ArrayList<>();
    for (int point = 0; point < path.results().size(); point++) {
      Trained own = trained.point(point);
      // A summary has a report and a dual vector, which are too large to send for every point.
      Map<String, Object> model =
          new HashMap<>(
              chosen.contains(point) ? fitted(own) : Map.of("saved", ModelData.of(own).toJson()));
      Map<String, Object> params = new HashMap<>(Map.of(Options.RHO.name(), own.result().rho()));
      path.chosenL1Ratio().ifPresent(ratio -> params.put(Options.L1_RATIO.name(), ratio));
      model.put("params", params);
      models.add(model);
    }
    fields.put("models", models);
    return fields;
  }

  static Map<String, Object> selection(TrainedSelection trained) {
    SelectionResult selection = trained.selection();
    return Map.of(
        "table", Tables.selection(trained),
        "reportHtml", trained.reportHtml(),
        "toString", trained.describe(),
        "selection",
            Map.of(
                "stable",
                selection.stable(),
                "threshold",
                selection.threshold(),
                "status",
                selection.status(),
                "warnings",
                selection.warnings()));
  }

  public static Map<String, Object> verdict(FolderVerdict verdict) {
    return Map.of(
        "faults",
        verdict.faults(),
        "status",
        ResultFiles.word(verdict.status()),
        "measured",
        verdict.measured(),
        "unchecked",
        verdict.unchecked());
  }

  private static Map<String, Object> solutionPath(PathResult path) {
    FitResult tail = path.tail();
    return Map.of(
        "infeasibleTail",
            tail == null
                ? Map.of("isPresent", false)
                : Map.of("isPresent", true, "get", Map.of("residualNorm", tail.residualNorm())),
        "passes", path.passes(),
        "l1RatioTrials", path.l1RatioTrials(),
        "stop", path.stop(),
        "stopReason", path.stopReason(),
        "warnings", path.warnings());
  }

  private static Map<String, Object> summary(Trained trained, Metrics metrics) {
    Map<String, Object> fields = new HashMap<>();
    fields.put("numInstances", Objects.requireNonNull(trained.quality()).rows());
    fields.put("explanation", Explanation.distance(trained.result()));
    fields.put("solution", solution(trained.result()));
    fields.put("history", Tables.history(trained.result()));
    fields.put("reportHtml", trained.reportHtml());
    fields.put("toString", trained.describe());
    fields.put("r2", metrics.get(Metric.R_SQUARED));
    fields.put("rootMeanSquaredError", metrics.get(Metric.RMSE));
    fields.put("deviance", metrics.get(Metric.DEVIANCE));
    fields.put("concordance", metrics.get(Metric.CONCORDANCE));
    fields.put("areaUnderROC", metrics.get(Metric.AUC));
    fields.put("accuracy", 1 - metrics.get(Metric.ERROR_RATE));
    return fields;
  }

  private static Map<String, Object> solution(FitResult result) {
    Map<String, Object> fields = new HashMap<>();
    fields.put("status", result.status());
    fields.put("objective", result.objective());
    fields.put("lowerBound", result.lowerBound());
    fields.put("relativeGap", result.relativeGap());
    fields.put("residualNorm", result.residualNorm());
    fields.put("rho", result.rho());
    fields.put("lambda", result.lambda());
    fields.put("lambdaMax", result.lambdaMax());
    fields.put("passes", result.passes());
    fields.put("solveSeconds", result.solveSeconds());
    fields.put("dual", result.dual());
    fields.put("dualTail", result.dualTail());
    return fields;
  }
}

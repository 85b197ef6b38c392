package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.ClassWeighting;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.internal.report.SelectionReport;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.store.ResultJson;
import sparksmop.internal.store.SelectionFiles;
import sparksmop.internal.store.Terms;
import sparksmop.selection.ColumnSelection.Entry;
import sparksmop.selection.SelectionSettings;

/** One request to fit. Its options are checked before its matrix is read. */
final class ArrayFit {
  private static final double DEFAULT_LAMBDA_RATIO = 0.1;

  private final JsonNode header;
  private final MessageFraming frames;
  private final Choices choices;
  private final Settings settings;
  private final List<PathSettings.Split> splits = new ArrayList<>();

  /** When Python's fit began, by {@link System#nanoTime}. */
  private final long started;

  ArrayFit(JsonNode header, MessageFraming frames) throws IOException {
    this.header = header;
    this.frames = frames;
    started = System.nanoTime() - Math.round(1e9 * header.path("secondsSpent").asDouble());
    PythonOptions options = new PythonOptions();
    for (Map.Entry<String, JsonNode> option : header.required("options").properties()) {
      options.put(option.getKey(), option.getValue());
    }
    for (JsonNode name : header.required("arrayOptions")) {
      options.put(name.asText(), frames.doubles());
    }
    for (int i = 0; i < header.path("splits").asInt(); i++) {
      splits.add(new PathSettings.Split(frames.ints(), frames.ints()));
    }
    choices = options.choices();
    settings =
        choices.settings().withWarmStarts(ResultJson.each(header.path("starts"), this::start));
  }

  /** One label's or class's model from the estimator's last fit. */
  private FitResult start(JsonNode json) {
    long[] indices = MessageFraming.JSON.convertValue(json.required("indices"), long[].class);
    double[] values = MessageFraming.JSON.convertValue(json.required("values"), double[].class);
    int width = header.required("columns").asInt();
    LinearModel model =
        new LinearModel(indices, values, 0, width, choices.get(Options.POLY_DEGREE));
    return FitResult.start(model, json.required("lambda").asDouble(Double.NaN), indices);
  }

  /** The reply for each label. */
  List<Map<String, Object>> run() throws IOException {
    boolean aimed = Options.of(Scope.TARGET).stream().anyMatch(choices::isGiven);
    return switch (header.required("command").asText()) {
      case "path" -> path(splits.isEmpty() ? choices.path() : choices.path().withSplits(splits));
      case "select" -> List.of(select(choices.selection()));
      default -> solve(aimed ? choices.target() : null);
    };
  }

  private Map<String, Object> select(SelectionSettings asked) throws IOException {
    try (ColumnSource source = load()) {
      SelectionResult selection = Fit.select(regression(source, withTimeLeft()), asked);
      Terms terms =
          Terms.of(
              new Terms.Shape(source.inputColumns(), settings.polyDegree()),
              selection.indices(),
              frames::askForNames);
      String label =
          String.join(", ", ResultJson.each(header.required("labels"), JsonNode::asText));
      return Map.of(
          "summary", LabelReply.inSnakeCase(SelectionFiles.figures(selection)),
          "indices", selection.indices().toArray(),
          "frequencies", selection.columns().stream().map(Entry::frequency).toList(),
          "pValues",
              selection.hasPValues()
                  ? selection.columns().stream().map(Entry::pValue).toList()
                  : List.of(),
          "stable", selection.stable(),
          "report", SelectionReport.of(label, selection, List.of(), terms::name, Map.of()));
    }
  }

  private List<Map<String, Object>> solve(@Nullable Target given) throws IOException {
    try (ColumnSource source = load()) {
      Target target = given == null ? defaultTarget(source) : given;
      Settings limited = withTimeLeft();
      List<Map<String, Object>> replies = new ArrayList<>();
      for (FitResult result : Fit.solve(regression(source, limited), target)) {
        replies.add(reply(source, limited, replies.size()).of(result));
      }
      return replies;
    }
  }

  private List<Map<String, Object>> path(PathSettings path) throws IOException {
    boolean oneStandardError = header.required("point").asText().equals("1se");
    try (ColumnSource source = load()) {
      Settings limited = withTimeLeft();
      List<Map<String, Object>> replies = new ArrayList<>();
      for (PathResult result : Fit.path(regression(source, limited), path)) {
        replies.add(reply(source, limited, replies.size()).of(result, oneStandardError));
      }
      return replies;
    }
  }

  /** scikit-learn fits with no arguments. This needs no units and, unlike a rho, is always met. */
  private Target defaultTarget(ColumnSource source) {
    Target empty = Target.rhoRatio(1);
    double lambdaMax =
        Fit.solve(source, empty, withTimeLeft().withWarmStarts(List.of())).stream()
            .mapToDouble(FitResult::lambdaMax)
            .max()
            .orElseThrow();
    return lambdaMax > 0 ? Target.lambda(DEFAULT_LAMBDA_RATIO * lambdaMax) : empty;
  }

  /** The solver starts its own clock, so each call to it gets what is left of the time limit. */
  private Settings withTimeLeft() {
    return settings
        .timeLimit()
        .map(limit -> limit.minusNanos(System.nanoTime() - started))
        .map(left -> settings.withTimeLimit(left.isNegative() ? Duration.ZERO : left))
        .orElse(settings);
  }

  private Regression regression(ColumnSource source, Settings used) {
    return new Regression(source, LossFamily.of(used, source).withClassNames(classNames()), used);
  }

  /** Empty unless each class has its own model. */
  private List<String> classNames() {
    return ResultJson.each(header.path("classNames"), JsonNode::asText);
  }

  private ColumnSource load() throws IOException {
    return ClassWeighting.takingOver(
        LocalSources.open(ArrayRows.read(header, frames), Layout.of(settings)), settings);
  }

  private LabelReply reply(ColumnSource source, Settings used, int label) {
    String name = header.required("labels").get(label).asText();
    return new LabelReply(source, used, name, classNames(), source.allLabels().get(label), frames);
  }
}

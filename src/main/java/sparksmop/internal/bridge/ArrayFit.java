package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Settings.ClassWeights;
import sparksmop.Target;
import sparksmop.internal.Unchecked;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.internal.report.SelectionReport;
import sparksmop.internal.run.Caller;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.run.FolderVerifier;
import sparksmop.internal.run.GivenNames;
import sparksmop.internal.run.LoadedInput;
import sparksmop.internal.stage.Snapshots;
import sparksmop.internal.store.ResultJson;
import sparksmop.internal.store.SelectionFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.LocalPath;
import sparksmop.selection.ColumnSelection.Entry;
import sparksmop.selection.SelectionSettings;

/** One request to fit. Its options are checked before its matrix is read. */
final class ArrayFit {
  private static final double DEFAULT_LAMBDA_RATIO = 0.1;

  private static final Target EMPTY_MODEL = Target.rhoRatio(1);

  private final JsonNode header;
  private final MessageFraming frames;
  private final Choices choices;
  private final Settings settings;
  private final List<Label> labels;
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
    labels =
        ResultJson.each(
            header.required("labels"),
            label ->
                new Label(
                    label.required("name").asText(),
                    ResultJson.each(label.required("classes"), JsonNode::asText)));
    settings =
        withClassesByWord(choices.settings())
            .withWarmStarts(ResultJson.each(header.path("starts"), this::start));
  }

  /** Python weights the classes by their places, since a word may hold anything. */
  private Settings withClassesByWord(Settings given) {
    Map<String, Double> byWord = new HashMap<>();
    given
        .classWeights()
        .ifPresent(
            weights ->
                weights
                    .byClass()
                    .forEach(
                        (place, weight) ->
                            byWord.put(
                                labels.get(0).classes().get(Integer.parseInt(place)), weight)));
    return byWord.isEmpty() ? given : given.withClassWeights(ClassWeights.of(byWord));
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
  List<Map<String, Object>> run() {
    boolean aimed = Options.of(Scope.TARGET).stream().anyMatch(choices::isGiven);
    return switch (header.required("command").asText()) {
      case "path" -> path(splits.isEmpty() ? choices.path() : choices.path().withSplits(splits));
      case "select" -> List.of(select(choices.selection()));
      case "verify" -> List.of(verify());
      default -> solve(aimed ? choices.target() : null);
    };
  }

  private Map<String, Object> verify() {
    return Snapshots.verdict(
        FolderVerifier.verifyNumbers(
            LocalPath::of, header.required("folder").asText(), this::load));
  }

  private Map<String, Object> select(SelectionSettings asked) {
    FitRun run = FitRun.forSelection(caller(), asked, settings);
    return fit(data -> reply(data, run.select(data, asked)));
  }

  private Map<String, Object> reply(LoadedInput data, SelectionResult selection) {
    Terms terms = Terms.of(data.termShape(), selection.indices(), frames::askForNames);
    return Map.of(
        "summary", LabelReply.inSnakeCase(SelectionFiles.figures(selection)),
        "indices", selection.indices().toArray(),
        "frequencies", selection.columns().stream().map(Entry::frequency).toList(),
        "pValues",
            selection.hasPValues()
                ? selection.columns().stream().map(Entry::pValue).toList()
                : List.of(),
        "stable", selection.stable(),
        "report",
            SelectionReport.of(
                String.join(", ", data.labels()), selection, List.of(), terms::name, Map.of()));
  }

  private List<Map<String, Object>> solve(@Nullable Target given) {
    FitRun run = FitRun.forSolve(caller(), given == null ? EMPTY_MODEL : given, settings);
    return fit(
        data -> {
          Target target = given == null ? defaultTarget(data.source()) : given;
          List<Map<String, Object>> replies = new ArrayList<>();
          for (FitResult result : run.solve(data.with(withTimeLeft()), target)) {
            replies.add(new LabelReply(data, replies.size(), frames).of(result));
          }
          return replies;
        });
  }

  private List<Map<String, Object>> path(PathSettings path) {
    boolean oneStandardError = choices.get(Options.POINT).equals("1se");
    FitRun run = FitRun.forPath(caller(), path, settings);
    return fit(
        data -> {
          List<Map<String, Object>> replies = new ArrayList<>();
          for (PathResult result : run.path(data, path)) {
            replies.add(new LabelReply(data, replies.size(), frames).of(result, oneStandardError));
          }
          return replies;
        });
  }

  /** scikit-learn fits with no arguments. This needs no units and, unlike a rho, is always met. */
  private Target defaultTarget(ColumnSource source) {

    double lambdaMax =
        Fit.solve(source, EMPTY_MODEL, withTimeLeft().withWarmStarts(List.of())).stream()
            .mapToDouble(FitResult::lambdaMax)
            .max()
            .orElseThrow();
    return lambdaMax > 0 ? Target.lambda(DEFAULT_LAMBDA_RATIO * lambdaMax) : EMPTY_MODEL;
  }

  /** The solver starts its own clock, so each call to it gets what is left of the time limit. */
  private Settings withTimeLeft() {
    return settings
        .timeLimit()
        .map(limit -> limit.minusNanos(System.nanoTime() - started))
        .map(left -> settings.withTimeLimit(left.isNegative() ? Duration.ZERO : left))
        .orElse(settings);
  }

  /** Standard error is shown only if the JVM dies. */
  private Caller caller() {
    return Caller.of(
        FrontEnd.SCIKIT_LEARN,
        LocalPath::of,
        note -> {},
        result -> LabelReply.advice(result, settings));
  }

  private <T> T fit(Function<LoadedInput, T> fit) {
    return LoadedInput.fitting(
        () -> load(Layout.of(settings)),
        (source, seconds) ->
            LoadedInput.of(
                source,
                new GivenNames(source.inputColumns(), this::givenNames, encoding()),
                labels,
                withTimeLeft(),
                seconds),
        fit);
  }

  /** A new file's classes are read as words only if they are no numbers. */
  private Encoding encoding() {
    return Encoding.of(
        labels.stream()
            .map(label -> Label.areNumbers(label.classes()) ? Label.numeric(label.name()) : label)
            .toList(),
        false);
  }

  private Map<Integer, String> givenNames(int[] columns) {
    if (!header.path("named").asBoolean()) {
      return Map.of();
    }
    List<String> names = frames.askForNames(columns);
    return IntStream.range(0, columns.length)
        .boxed()
        .collect(Collectors.toMap(i -> columns[i], names::get));
  }

  private ColumnSource load(Layout layout) {
    return LocalSources.open(Unchecked.get(() -> ArrayRows.read(header, frames, null)), layout);
  }
}

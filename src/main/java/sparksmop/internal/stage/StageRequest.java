package sparksmop.internal.stage;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Options;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.store.ResultJson;
import sparksmop.internal.store.folder.StoragePath;

/**
 * What a PySpark stage on a Spark Connect session asks of the solver, in JSON. The server answers
 * if it has our jar, and otherwise a JVM beside the client does.
 */
public final class StageRequest {
  /** Python and the jar must agree on it. It rises with any change to a request or a reply. */
  private static final int PROTOCOL = 1;

  private final JsonNode json;
  private final Map<String, Object> params;
  private final Stage stage;

  public StageRequest(JsonNode json, StoragePath.Finder places, Consumer<String> log) {
    if (json.path("protocol").asInt() != PROTOCOL) {
      throw new InvalidInputException(
          "the server has spark-smop %s, whose jar does not suit this client's sparksmop package. Install one release on both"
              .formatted(FitRun.release()));
    }
    this.json = json;
    params = typed(json.path("params"));
    boolean classifies = json.path("classifies").asBoolean();
    Map<String, Object> given = new HashMap<>(params);
    if (classifies) {
      given.put(Options.LOSS.name(), "logistic");
    }
    // Python shows the warnings, which the replies carry.
    stage = new Stage(classifies, Choices.named(given, name -> name), places, log, log);
  }

  public Stage stage() {
    return stage;
  }

  /** The Params that are set, by name. */
  public Map<String, Object> params() {
    return params;
  }

  public List<String> labels() {
    return ResultJson.each(json.required("labels"), JsonNode::asText);
  }

  /** The user's own, or null. */
  public String @Nullable [] featureNames() {
    return json.hasNonNull("featureNames")
        ? StageJson.field(json, "featureNames", String[].class)
        : null;
  }

  /** Only a command that reads data asks for it. */
  public Object answer(Supplier<Training.TrainingData> data) {
    Supplier<Training> training =
        () ->
            new Training(
                stage,
                data.get(),
                ResultJson.each(json.path("starts"), start -> ModelData.fromJson(start).asStart()));
    Snapshots snapshots = new Snapshots(stage);
    String command = json.required("command").asText();
    return switch (command) {
      case "declared" -> declared();
      case "displaced" -> displaced();
      case "fit" -> training.get().solve().stream().map(snapshots::fitted).toList();
      case "path" -> training.get().path(options().path()).stream().map(snapshots::path).toList();
      case "validate" ->
          training.get().pathWithFoldsByContent(stage.choices().validatedPath()).stream()
              .map(snapshots::path)
              .toList();
      case "select" -> Snapshots.selection(training.get().select(options().selection()));
      case "verify" -> Snapshots.verdict(training.get().verify(json.required("folder").asText()));
      case "open" ->
          FolderModel.open(
                  stage.places(),
                  json.required("folder").asText(),
                  json.path("point").textValue(),
                  json.path("refit").asBoolean(),
                  stage.classifies())
              .stream()
              .map(Snapshots::opened)
              .toList();
      case "describeModel" ->
          Snapshots.model(named(ModelData.fromJson(json.required("saved")), ModelData::named));
      case "describePath" ->
          snapshots.path(named(TrainedPath.fromJson(json.required("saved")), TrainedPath::named));
      default -> throw new IllegalArgumentException("there is no command " + command);
    };
  }

  private <T> T named(T saved, BiFunction<T, String[], T> rename) {
    String[] names = featureNames();
    return names == null ? saved : rename.apply(saved, names);
  }

  /** The options of a path or a selection, which are no Params. */
  private Choices options() {
    return Choices.named(typed(json.path("options")), name -> name);
  }

  /** Each option's help, and any default. */
  private static Map<String, List<?>> declared() {
    return Options.ALL.stream()
        .collect(
            Collectors.toMap(
                Option::name,
                option ->
                    Stream.concat(Stream.of(option.help()), option.sparkMlDefault().stream())
                        .toList()));
  }

  private List<String> displaced() {
    List<String> applied = ResultJson.each(json.required("applied"), JsonNode::asText);
    return stage.choices().displacedBy(option -> applied.contains(option.name())).stream()
        .map(Option::name)
        .toList();
  }

  private static Map<String, Object> typed(JsonNode values) {
    return values.properties().stream()
        .collect(
            Collectors.toMap(
                Map.Entry::getKey,
                value ->
                    StageJson.JSON.convertValue(
                        value.getValue(), Options.named(value.getKey()).type())));
  }
}

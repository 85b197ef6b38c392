package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.SpilledDuals;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.internal.store.folder.WorkArea;
import sparksmop.internal.store.folder.WorkArea.Role;

/**
 * The iterate of an unfinished solve, or the proved points or halves of an unfinished path or
 * selection, kept beside its output until a result is in place.
 */
public final class Checkpoints {

  /** Lists the parts of a checkpoint that has several. A single part stands at the top level. */
  private static final String PARTS = "labels";

  private final StoragePath output;
  private final WorkArea area;
  private final String remedy;
  private final Map<String, String> problem;

  /** A checkpoint whose settings are known to match. It is refused if the data does not. */
  public final class Saved {
    private final Json json;

    private Saved(Json json) {
      this.json = json;
    }

    /** The point that a solve goes on from, for each label or class. */
    public List<FitResult> resume(long fingerprint, int inputColumns) {
      List<FitResult> starts = read(fingerprint, Saved::iterate);
      requireSameData(
          starts.stream().allMatch(start -> inputColumns == start.coefficients().inputColumns()));
      return starts;
    }

    /** The points that each path goes on from. */
    public List<PathCheckpoint> resumePaths(long fingerprint) {
      return read(
          fingerprint,
          part ->
              new PathCheckpoint(
                  ResultJson.each(
                      part.node().required("points"),
                      point ->
                          point instanceof POJONode read
                              ? (FitResult) read.getPojo()
                              : ResultJson.result(point)),
                  ResultJson.each(part.node().required("foldErrors"), ResultJson::numbers),
                  ResultJson.each(
                      part.node().path("foldModels"),
                      point -> ResultJson.each(point, ResultJson::foldModel))));
    }

    /** The halves that a selection need not fit again. */
    public List<HalfChoice> resumeHalves(long fingerprint) {
      return read(
              fingerprint,
              part -> ResultJson.each(part.node().required("halves"), ResultJson::half))
          .get(0);
    }

    private static FitResult iterate(Json json) {
      LinearModel model =
          new LinearModel(
              json.longs("indices"),
              json.numbers("values"),
              json.number("intercept"),
              json.integer("inputColumns"),
              json.integer("polyDegree"));
      if (model.values().length != model.nonZeros()) {
        throw json.damaged("its indices and values differ in number");
      }
      return FitResult.start(model, json.number("lambda"), json.longs("workingSet"));
    }

    private <T> List<T> read(long fingerprint, Function<Json, T> part) {
      requireSameData(json.node().path("dataFingerprint").asText().equals(hex(fingerprint)));
      try {
        return json.node().has(PARTS)
            ? ResultJson.each(
                json.node().get(PARTS), node -> part.apply(new Json(json.file(), node)))
            : List.of(part.apply(json));
      } catch (InvalidInputException e) {
        throw new InvalidInputException(e.getMessage() + remedy, e);
      } catch (IllegalArgumentException e) {
        throw json.damaged(e.getMessage() + remedy);
      }
    }

    private void requireSameData(boolean same) {
      if (!same) {
        throw new InvalidInputException(unfinished() + " was on other data" + remedy);
      }
    }
  }

  /** For the problem that has this {@link Fingerprint}. */
  public Checkpoints(StoragePath output, Map<String, String> problem, FrontEnd frontEnd) {
    remedy = ". Add " + frontEnd.restart + " to discard the checkpoint and start afresh";
    this.output = output;
    this.problem = problem;
    area = new WorkArea(output);
  }

  /** The newest checkpoint, if there is one. One made with other settings is refused. */
  public Optional<Saved> find() throws IOException {
    List<StoragePath> found = area.entries(Role.CHECKPOINT);
    if (found.isEmpty()) {
      return Optional.empty();
    }
    try {
      SpilledDuals duals = new SpilledDuals();
      Json json = Json.readVersioned(found.get(0), "points", point -> spilled(point, duals));
      Json settings = json.child("settings");
      Map<String, String> before = new HashMap<>();
      settings.node().fieldNames().forEachRemaining(name -> before.put(name, settings.text(name)));
      List<String> changed = Fingerprint.differences(before, problem);
      if (!changed.isEmpty()) {
        throw new InvalidInputException(
            unfinished() + " differed in its " + String.join(", ", changed));
      }
      return Optional.of(new Saved(json));
    } catch (InvalidInputException e) {
      if (!found.get(0).exists()) {
        return find(); // A live run has replaced it since the listing.
      }
      throw new InvalidInputException(e.getMessage() + remedy, e);
    }
  }

  /** The point as a result. A damaged one stays as it is, and is refused after the other checks. */
  private static JsonNode spilled(JsonNode point, SpilledDuals duals) {
    try {
      return new POJONode(duals.keep(ResultJson.result(point)));
    } catch (IllegalArgumentException damaged) {
      return point;
    }
  }

  /** The data's fingerprint for a path, whose folds and dual vectors go by row number. */
  public static long fingerprintInOrder(ColumnSource source) {
    long labels = 0;
    for (double[] label : source.allLabels()) {
      labels = 31 * (labels + Arrays.hashCode(label));
    }
    return source.fingerprint()
        + labels
        + Arrays.hashCode(source.foldGroups())
        + Arrays.hashCode(source.dealingOrder());
  }

  public void save(List<FitResult> iterates, long fingerprint) throws IOException {
    replace(
        "checkpoint",
        iterates.stream().flatMap(iterate -> iterate.byOutput().stream()).toList(),
        Checkpoints::write,
        fingerprint);
  }

  private static void write(FitResult iterate, ObjectNode json) {
    LinearModel model = iterate.coefficients();
    json.put("inputColumns", model.inputColumns())
        .put("polyDegree", model.polyDegree())
        .put("lambda", iterate.lambda())
        .put("intercept", model.intercept());
    json.set("indices", Json.tree(model.indices()));
    json.set("values", Json.tree(model.values()));
    json.set("workingSet", Json.tree(iterate.warmStartColumns()));
  }

  public void savePaths(List<PathCheckpoint> paths, long fingerprint) throws IOException {
    replace("path-checkpoint", paths, Checkpoints::writePath, fingerprint);
  }

  private static void writePath(PathCheckpoint path, ObjectNode json) {
    json.set(
        "points",
        ResultJson.writeEach(
            path.points(), point -> Json.whenWritten(() -> ResultJson.write(point))));
    json.set("foldErrors", ResultJson.writeEach(path.foldErrors(), ResultJson::write));
    json.set(
        "foldModels",
        ResultJson.writeEach(
            path.foldModels(),
            point -> Json.whenWritten(() -> ResultJson.writeEach(point, ResultJson::write))));
  }

  public void saveHalves(List<HalfChoice> halves, long fingerprint) throws IOException {
    replace(
        "select-checkpoint",
        List.of(halves),
        (all, json) -> json.set("halves", ResultJson.writeEach(all, ResultJson::write)),
        fingerprint);
  }

  public void discard() throws IOException {
    area.discard(area.entries(Role.CHECKPOINT));
  }

  /** Writes a checkpoint whole, and only then removes the earlier ones. */
  private <T> void replace(
      String kind, List<T> parts, BiConsumer<T, ObjectNode> write, long fingerprint)
      throws IOException {
    ObjectNode json = Json.header(kind).put("dataFingerprint", hex(fingerprint));
    json.set("settings", Json.tree(problem));
    for (T part : parts) {
      write.accept(part, parts.size() == 1 ? json : json.withArray(PARTS).addObject());
    }
    List<StoragePath> earlier = area.entries(Role.CHECKPOINT);
    StoragePath draft = area.fresh(Role.TRASH);
    Json.write(draft, json);
    draft.moveTo(area.fresh(Role.CHECKPOINT));
    area.discard(earlier);
  }

  private String unfinished() {
    return "an unfinished run for " + output + " left a checkpoint, but";
  }

  private static String hex(long fingerprint) {
    return HexFormat.of().toHexDigits(fingerprint);
  }
}

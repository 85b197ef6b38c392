package sparksmop.internal.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.internal.store.folder.WorkArea;
import sparksmop.internal.store.folder.WorkArea.Role;

/** The iterate of an unfinished solve, kept beside its output until a result is in place. */
public final class Checkpoints {
  private static final String REMEDY = ". Add --restart to discard the checkpoint and start afresh";

  private final StoragePath output;
  private final WorkArea area;
  private final Map<String, String> problem;

  /** A stored iterate, whose settings are known to match. */
  public final class Saved {
    private final String data;
    private final FitResult start;

    private Saved(Json json) {
      data = json.text("dataFingerprint");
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
      start = FitResult.start(model, json.number("lambda"), json.longs("workingSet"));
    }

    /** The point to go on from, if the data is the same too. */
    public FitResult resume(long fingerprint, int inputColumns) {
      if (!data.equals(hex(fingerprint)) || inputColumns != start.coefficients().inputColumns()) {
        throw new InvalidInputException(unfinished() + " was on other data" + REMEDY);
      }
      return start;
    }
  }

  public Checkpoints(StoragePath output, Target target, Settings settings) {
    this.output = output;
    area = new WorkArea(output);
    problem = Fingerprint.of(target, settings);
  }

  /** The newest checkpoint, if there is one. One made with other settings is refused. */
  public Optional<Saved> find() throws IOException {
    List<StoragePath> found = area.entries(Role.CHECKPOINT);
    if (found.isEmpty()) {
      return Optional.empty();
    }
    try {
      Json json = Json.readVersioned(found.get(0));
      Json before = json.child("settings");
      List<String> changed =
          problem.keySet().stream()
              .filter(name -> !before.text(name).equals(problem.get(name)))
              .toList();
      if (!changed.isEmpty()) {
        throw new InvalidInputException(
            unfinished() + " differed in its " + String.join(", ", changed));
      }
      return Optional.of(new Saved(json));
    } catch (InvalidInputException e) {
      if (!found.get(0).exists()) {
        return find(); // A live run has replaced it since the listing.
      }
      throw new InvalidInputException(e.getMessage() + REMEDY, e);
    }
  }

  /** Writes a checkpoint whole, and only then removes the earlier ones. */
  public void save(FitResult iterate, long fingerprint) throws IOException {
    LinearModel model = iterate.coefficients();
    ObjectNode json = Json.header("checkpoint").put("dataFingerprint", hex(fingerprint));
    json.set("settings", Json.tree(problem));
    json.put("inputColumns", model.inputColumns())
        .put("polyDegree", model.polyDegree())
        .put("lambda", iterate.lambda())
        .put("intercept", model.intercept());
    json.set("indices", Json.tree(model.indices()));
    json.set("values", Json.tree(model.values()));
    json.set("workingSet", Json.tree(iterate.warmStartColumns()));

    List<StoragePath> earlier = area.entries(Role.CHECKPOINT);
    StoragePath draft = area.fresh(Role.TRASH);
    Json.write(draft, json);
    draft.moveTo(area.fresh(Role.CHECKPOINT));
    area.discard(earlier);
  }

  public void discard() throws IOException {
    area.discard(area.entries(Role.CHECKPOINT));
  }

  private String unfinished() {
    return "an unfinished solve for " + output + " left a checkpoint, but";
  }

  private static String hex(long fingerprint) {
    return HexFormat.of().toHexDigits(fingerprint);
  }
}

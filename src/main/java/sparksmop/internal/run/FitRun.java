package sparksmop.internal.run;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.folder.Output;
import sparksmop.internal.Unchecked;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.fit.SeparatedRows;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.store.Checkpoints;
import sparksmop.internal.store.Resumption;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.selection.SelectionSettings;

/**
 * One solve, path or selection. If its settings have an output, it resumes from a checkpoint, saves
 * new ones, and writes the result folder. It is made before the matrix is loaded, so that an output
 * or a checkpoint that is in the way is refused at once.
 */
public final class FitRun {
  private final Caller caller;
  private final @Nullable Recording recording;

  private record Recording(Destination destination, Resumption resumption) {}

  private interface Writing {
    void to(ResultWriter writer) throws IOException;
  }

  private FitRun(
      Caller caller, String kind, Settings settings, Supplier<Map<String, String>> fingerprint) {
    this.caller = caller;
    Output output = settings.output().orElse(null);
    recording =
        output == null ? null : Unchecked.get(() -> prepare(output, kind, fingerprint.get()));
  }

  public static FitRun forSolve(Caller caller, Target target, Settings settings) {
    return new FitRun(caller, "solve", settings, () -> Fingerprint.of(target, settings));
  }

  public static FitRun forPath(Caller caller, PathSettings path, Settings settings) {
    return new FitRun(caller, "path", settings, () -> Fingerprint.of(path, settings));
  }

  public static FitRun forSelection(Caller caller, SelectionSettings selection, Settings settings) {
    return new FitRun(caller, "select", settings, () -> Fingerprint.of(selection, settings));
  }

  /** The version of spark-smop. */
  public static String release() {
    return Objects.requireNonNullElse(
        FitRun.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  /** A result for each label. */
  public List<FitResult> solve(LoadedInput data, Target target) {
    ColumnSource source = data.source();
    Regression regression = data.regression();
    List<FitResult> results =
        Fit.solve(
            resumed(saved -> saved.resume(source.fingerprint(), source.inputColumns()))
                .map(starts -> regression.with(data.settings().withWarmStarts(starts)))
                .orElse(regression),
            target,
            rows -> noteSeparation(data, rows),
            iterates -> saveIfDue(files -> files.save(iterates.get(), source.fingerprint())));
    write(data, writer -> writer.writeSolves(results, target));
    return results;
  }

  public List<PathResult> path(LoadedInput data, PathSettings path) {
    long rows = Checkpoints.fingerprintInOrder(data.source());
    List<PathResult> paths =
        Fit.path(
            data.regression(),
            path,
            resumed(saved -> saved.resumePaths(rows)).orElse(List.of()),
            caller.round(),
            separated -> noteSeparation(data, separated),
            done -> saveIfDue(files -> files.savePaths(done, rows)));
    write(data, writer -> writer.writePaths(paths, path));
    return paths;
  }

  public SelectionResult select(LoadedInput data, SelectionSettings asked) {
    long rows = Checkpoints.fingerprintInOrder(data.source());
    SelectionResult selection =
        Fit.select(
            data.regression(),
            asked,
            resumed(saved -> saved.resumeHalves(rows)).orElse(List.of()),
            caller.round(),
            done -> {
              caller.halvesDone(done.size(), asked.subsamples());
              saveIfDue(files -> files.saveHalves(done, rows));
            });
    write(data, writer -> writer.writeSelection(selection));
    return selection;
  }

  private Recording prepare(Output output, String kind, Map<String, String> fingerprint)
      throws IOException {
    Destination destination = caller.prepare(output, kind);
    return new Recording(
        destination,
        new Resumption(
            new Checkpoints(destination.place(), fingerprint, destination.frontEnd()),
            output.checkpointInterval().toNanos() / 1e9,
            output.restarts(),
            caller::note));
  }

  private <T> Optional<T> resumed(Function<Checkpoints.Saved, T> read) {
    return recording == null ? Optional.empty() : recording.resumption.begin(read);
  }

  private void saveIfDue(Resumption.Save save) {
    if (recording != null) {
      recording.resumption.saveIfDue(save);
    }
  }

  private void write(LoadedInput data, Writing writing) {
    if (recording == null) {
      return;
    }
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("resumed", recording.resumption.resumes());
    facts.put("release", release());
    facts.put(FrontEnd.FIELD, recording.destination.frontEnd().word());
    ResultWriter writer = new ResultWriter(data, recording.destination, facts, caller);
    Unchecked.get(
        () -> {
          writing.to(writer);
          return writer;
        });
  }

  private void noteSeparation(LoadedInput data, SeparatedRows separated) {
    Terms terms = Terms.of(data.termShape(), Arrays.stream(separated.columns()), data.names());
    boolean alone = data.labels().size() == 1 || Problems.isJoint(data.settings());
    caller.note(
        String.format(
            Locale.ROOT,
            "%s%s predicts the %s perfectly in %,d %s, where a larger coefficient always fits better. It gets the smallest that is within the tolerance",
            alone ? "" : "for " + quote(data.labels().get(separated.label())) + ", ",
            BadValue.listed(Arrays.stream(separated.columns()).mapToObj(terms::name).toList()),
            data.classes(separated.label()).isEmpty() ? "label" : "class",
            separated.rows(),
            separated.fold().isEmpty()
                ? "rows"
                : data.isSplit()
                    ? "train rows"
                    : "training rows of fold " + separated.fold().getAsInt()));
  }
}

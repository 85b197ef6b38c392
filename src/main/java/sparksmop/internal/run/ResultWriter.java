package sparksmop.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.fit.path.PointValidation;
import sparksmop.internal.fit.select.Loci;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.store.BaselineTable;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.SelectionFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.Draft;

/**
 * Writes the folder of a fit, and then tells the caller what it holds.
 *
 * @param facts about the run, for the end of the summary
 */
record ResultWriter(
    LoadedInput data, Destination destination, Map<String, Object> facts, Caller caller) {
  /** The result of one label: its files, and what the caller is told. */
  private record Part(
      Status status, @Nullable FitResult chosen, Destination.Contents files, Runnable tell) {}

  void writeSolves(List<FitResult> results, Target target) throws IOException {
    write(
        IntStream.range(0, results.size()).mapToObj(i -> part(i, results.get(i))).toList(),
        StoredProblem.of(data.settings(), target));
  }

  /** Only a grid that was asked for keeps the dual vector of every point. */
  void writePaths(List<PathResult> paths, PathSettings asked) throws IOException {
    boolean everyDual = !asked.targets().isEmpty();
    write(
        IntStream.range(0, paths.size()).mapToObj(i -> part(i, paths.get(i), everyDual)).toList(),
        StoredProblem.of(data.settings(), asked));
  }

  void writeSelection(SelectionResult selection) throws IOException {
    Terms terms = Terms.of(data.termShape(), selection.indices(), data.names());
    List<Locus> loci = Loci.of(selection, terms.sites(), data.source());
    String label = String.join(", ", data.labels());
    commit(
        draft -> {
          draft.summarise(Map.of("label", label));
          draft.summarise(Map.of("loss", data.loss().name()));
          SelectionFiles.write(draft, label, selection, loci, terms);
        });
    caller.wrote(selection, label, loci, terms);
  }

  private Part part(int label, FitResult result) {
    FitQuality quality = data.quality(label, result.coefficients());
    Terms terms = data.terms(label, List.of(result));
    String advice = result.status() == Status.NOT_CONVERGED ? caller.advice(result) : "";
    return new Part(
        result.status(),
        result,
        draft -> {
          draft.summarise(data.figures(label, quality));
          ResultFiles.write(draft, result, quality, terms);
          writeModelFiles(draft, quality);
          if (!advice.isEmpty()) {
            draft.summarise(Map.of("advice", advice));
          }
        },
        () -> caller.wrote(result, quality, terms));
  }

  private Part part(int label, PathResult path, boolean everyDual) {
    List<FitResult> all = PathFiles.withTail(path);
    if (all.isEmpty()) {
      return new Part(
          Status.NOT_CONVERGED,
          null,
          draft -> {
            draft.summarise(Map.of("label", data.labels().get(label)));
            draft.summarise(PathFiles.ending(path));
          },
          () -> caller.wroteEmpty(path));
    }
    FitQuality quality =
        PointValidation.addTo(
            data.quality(label, PathFiles.chosen(path).coefficients()),
            data.source(),
            path,
            PathFiles.chosenPoint(path));
    Stream<FitResult> covariates =
        Stream.ofNullable(path.alternatives().covariatesOnAllRows())
            .map(model -> FitResult.start(model, Double.NaN, new long[0]));
    Terms terms = data.terms(label, Stream.concat(all.stream(), covariates).toList());
    return new Part(
        PathFiles.status(path),
        PathFiles.chosen(path),
        draft -> {
          draft.summarise(data.figures(label, quality));
          PathFiles.write(draft, path, quality, terms, everyDual);
          OutOfFoldTable.write(draft, quality);
          writeModelFiles(draft, quality);
        },
        () -> caller.wrote(path, quality, terms));
  }

  private void write(List<Part> parts, StoredProblem problem) throws IOException {
    Part worst = Collections.max(parts, Comparator.comparing(Part::status));
    commit(
        draft -> {
          if (parts.size() == 1) {
            worst.files().writeTo(draft);
          } else {
            draft.summarise(Map.of("status", ResultFiles.word(worst.status())));
            if (Problems.isJoint(data.settings()) && worst.chosen() != null) {
              draft.summarise(ResultFiles.jointFigures(worst.chosen()));
            }
            for (int label = 0; label < parts.size(); label++) {
              parts.get(label).files().writeTo(draft.part("label" + label + "-"));
            }
          }
          draft.json(StoredProblem.FILE, problem.toJson());
        });
    parts.forEach(part -> part.tell().run());
  }

  /** Writes a result's files, and what the summary says of the data and the run. */
  private void commit(Destination.Contents files) throws IOException {
    destination.commit(
        draft -> {
          files.writeTo(draft);
          draft.summarise(data.shape());
          draft.summarise(Map.of("loadSeconds", data.seconds()));
          draft.summarise(Map.of("dataFingerprint", data.fingerprint()));
          draft.summarise(facts);
          draft.summarise(Map.of("settings", caller.settings(data.settings())));
        });
  }

  private void writeModelFiles(Draft draft, FitQuality quality) throws IOException {
    draft.summarise(
        Map.of(
            "onFewRows",
            Arrays.stream(quality.onFewRows())
                .map(quality.model()::columnOf)
                .distinct()
                .toArray()));
    Optional<Baseline> baseline = quality.baseline();
    if (baseline.isPresent()) {
      BaselineTable.write(draft, baseline.get());
    }
    ColumnNames.Export export = data.names().exportEachOutput(quality.model());
    export.notes().forEach(caller::note);
    Map<String, String> files = new TreeMap<>(export.files());
    files.putAll(export.scripts());
    for (Map.Entry<String, String> file : files.entrySet()) {
      draft.file(file.getKey(), out -> out.write(file.getValue().getBytes(UTF_8)));
    }
  }
}

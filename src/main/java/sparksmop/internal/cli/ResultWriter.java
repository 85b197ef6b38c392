package sparksmop.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cli.InputLoader.LoadedInput;
import sparksmop.internal.cli.predict.OutOfFoldTable;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.fit.SeparatedRows;
import sparksmop.internal.fit.path.PointValidation;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.store.BaselineTable;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.Draft;

/**
 * Writes the folder of a fit, and then shows the result.
 *
 * @param facts about the run, for the end of the summary
 */
record ResultWriter(
    LoadedInput data, Destination destination, Map<String, Object> facts, Console console) {
  /** The result of one label: its files, and what the terminal shows. */
  private record Part(
      Status status,
      @Nullable FitResult chosen,
      Destination.Contents files,
      Supplier<String> show) {}

  ExitStatus writeSolves(List<FitResult> results) throws IOException {
    return write(
        IntStream.range(0, results.size()).mapToObj(i -> part(i, results.get(i))).toList());
  }

  void noteSeparation(SeparatedRows separated) {
    Terms terms = Terms.of(data.termShape(), Arrays.stream(separated.columns()), data.names());
    boolean alone = data.labels().size() == 1 || Problems.isJoint(data.choices().settings());
    console.note(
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

  ExitStatus writePaths(List<PathResult> paths) throws IOException {
    return write(IntStream.range(0, paths.size()).mapToObj(i -> part(i, paths.get(i))).toList());
  }

  private Part part(int label, FitResult result) {
    FitQuality quality = data.quality(label, result.coefficients());
    Terms terms = data.terms(label, List.of(result));
    String advice = result.status() == Status.NOT_CONVERGED ? data.choices().advice(result) : "";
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
        () -> new ResultText(console, terms, quality).print(result, advice));
  }

  private Part part(int label, PathResult path) {
    List<FitResult> all = PathFiles.withTail(path);
    if (all.isEmpty()) {
      return new Part(
          Status.NOT_CONVERGED,
          null,
          draft -> {
            draft.summarise(Map.of("label", data.labels().get(label)));
            draft.summarise(PathFiles.ending(path));
          },
          () -> ResultText.printEnding(console, path));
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
    boolean everyDual = !data.choices().path().targets().isEmpty();
    return new Part(
        PathFiles.status(path),
        PathFiles.chosen(path),
        draft -> {
          draft.summarise(data.figures(label, quality));
          PathFiles.write(draft, path, quality, terms, everyDual);
          OutOfFoldTable.write(draft, quality);
          writeModelFiles(draft, quality);
        },
        () -> new ResultText(console, terms, quality).print(path));
  }

  private ExitStatus write(List<Part> parts) throws IOException {
    Part worst = Collections.max(parts, Comparator.comparing(Part::status));
    commit(
        draft -> {
          if (parts.size() == 1) {
            worst.files().writeTo(draft);
          } else {
            draft.summarise(Map.of("status", ResultFiles.word(worst.status())));
            if (Problems.isJoint(data.choices().settings()) && worst.chosen() != null) {
              draft.summarise(ResultFiles.jointFigures(worst.chosen()));
            }
            for (int label = 0; label < parts.size(); label++) {
              parts.get(label).files().writeTo(draft.part("label" + label + "-"));
            }
          }
        });
    List<String> verdicts = parts.stream().map(part -> part.show().get()).toList();
    return end(worst.status(), verdicts.get(parts.indexOf(worst)));
  }

  /** Writes a result's files, and what the summary says of the data and the run. */
  void commit(Destination.Contents files) throws IOException {
    destination.commit(
        draft -> {
          files.writeTo(draft);
          draft.summarise(data.shape());
          draft.summarise(Map.of("loadSeconds", data.seconds()));
          draft.summarise(
              Map.of("dataFingerprint", HexFormat.of().toHexDigits(data.source().fingerprint())));
          draft.summarise(facts);
        });
  }

  /** Once the result has been shown. */
  ExitStatus end(Status status, String verdict) {
    console.result("written to %s", destination.place());
    return ExitStatus.of(status, verdict);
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
    export.notes().forEach(console::note);
    Map<String, String> files = new TreeMap<>(export.files());
    files.putAll(export.scripts());
    for (Map.Entry<String, String> file : files.entrySet()) {
      draft.file(file.getKey(), out -> out.write(file.getValue().getBytes(UTF_8)));
    }
  }
}

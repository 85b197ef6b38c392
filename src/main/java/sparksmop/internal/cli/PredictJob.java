package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksmop.internal.Require;
import sparksmop.internal.cli.predict.CovariateGain;
import sparksmop.internal.cli.predict.PredictedLabel;
import sparksmop.internal.cli.predict.PredictionKind;
import sparksmop.internal.cli.predict.Predictions;
import sparksmop.internal.cli.predict.SurvivalPrediction;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.model.validation.HeldOutQuality.Rival;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.run.ModelClasses;
import sparksmop.internal.run.PredictionCells;
import sparksmop.internal.store.BaselineTable;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.Draft;

@Command(
    name = "predict",
    description = "Applies a result to new rows, and writes predictions.csv in their order.",
    footer = "%nExample:%n  ./submit.sh predict --model fit --input test.svm --output predicted")
final class PredictJob implements Cli.Job {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder of a solve or a path.")
  private String folder = "";

  @Option(
      names = "--point",
      paramLabel = "WHICH",
      description = "Of a path: min, 1se or a number. Default: min, or else the last.")
  private @Nullable String point;

  @Option(names = "--refit", description = "Uses the result's least-squares refit.")
  private boolean refit;

  @Option(
      names = "--times",
      split = ",",
      paramLabel = "T",
      description = "For cox: adds the chance of no event up to each of these times.")
  private List<Double> times = new ArrayList<>();

  @Mixin private OutputFlags output = new OutputFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Spec private @Nullable CommandSpec command;

  @Override
  public ExitStatus run(Session session, Console console) throws IOException {
    InputOptions options = input.options();
    new Flags(Objects.requireNonNull(command)).onlyWith(false, "path", "--split");
    Destination destination = output.prepare(session, "predict");
    List<StoredResult> stored =
        StoredResult.readAll(session.place("--model", folder), point, refit);
    Encoding encoding =
        stored.stream().map(StoredResult::encoding).reduce(Encoding::plus).orElseThrow();
    LossColumns lossColumns = stored.get(0).lossColumns().renamedBy(options.lossColumns());
    checkTimes(stored.get(0).loss());
    Map<Integer, String> used = new HashMap<>();
    List<PredictedLabel> labels = new ArrayList<>();
    List<LinearModel> models = new ArrayList<>(stored.stream().map(StoredResult::model).toList());
    for (StoredResult result : stored) {
      if (!result.status().equals("optimal")) {
        console.note("the status of " + folder + " is " + result.status());
      }
      used.putAll(result.usedColumns());
      Label label = encoding.labels().get(Math.min(labels.size(), encoding.labels().size() - 1));
      CovariateGain gain = null;
      if (result.covariates() != null) {

        gain = new CovariateGain(result.loss().withClassNames(result.classes()), models.size());
        models.add(result.covariates());
      }
      labels.add(
          new PredictedLabel(
              labels.size(),
              label.name(),
              new PredictionCells(result.loss(), ModelClasses.of(result.classes(), label)),
              kind(session, result, label),
              gain,
              options.label() != null));
    }

    ModelColumns columns = new ModelColumns(models.get(0).inputColumns(), used);
    try (PredictionInput data =
        session.open(
            spark ->
                Inputs.readForPrediction(
                    spark, options.with(lossColumns).remembering(encoding), columns))) {
      data.notes().forEach(console::note);
      String offset = lossColumns.offset();
      JavaRDD<Predictions> predictions =
          data.blocks()
              .map(block -> new Predictions(models, offset, block))
              .persist(StorageLevel.MEMORY_AND_DISK());
      try {
        write(predictions, labels, data.hasIds(), destination, console);
      } finally {
        predictions.unpersist(false);
      }
    }
    return ExitStatus.SUCCESS;
  }

  private void checkTimes(LossFamily loss) {
    Flags flags = new Flags(Objects.requireNonNull(command));
    flags.onlyWith(loss.isSurvival(), "a model of --loss cox", "--times");
    if (!"min".equals(point)) {
      flags.notWith("--point", "since only the chosen point keeps its baseline hazard", "--times");
    }
    times.forEach(time -> Require.nonNegative("--times", time));
  }

  private PredictionKind kind(Session session, StoredResult model, Label label) throws IOException {
    if (!model.loss().isSurvival()) {
      return PredictionKind.of(model.loss(), ModelClasses.of(model.classes(), label));
    }
    return new SurvivalPrediction(
        model.loss(),
        model.eventCode(),
        times,
        times.isEmpty()
            ? new Baseline(Map.of())
            : BaselineTable.read(session.place("--model", folder)));
  }

  /** The executors compute all at once; the driver then takes one partition at a time. */
  private void write(
      JavaRDD<Predictions> predictions,
      List<PredictedLabel> labels,
      boolean hasIds,
      Destination destination,
      Console console)
      throws IOException {
    long count = predictions.map(block -> (long) block.facts.rows()).fold(0L, Long::sum);
    boolean alone = labels.size() == 1;
    List<String> header = new ArrayList<>(List.of(hasIds ? "id" : "row"));
    labels.forEach(label -> header.addAll(label.titles(alone)));
    Map<String, Map<String, Double>> figures = new LinkedHashMap<>();
    Map<String, Comparison> comparisons = new LinkedHashMap<>();
    destination.commit(
        draft -> {
          draft.table(
              "predictions.csv",
              header,
              rows -> emit(predictions.toLocalIterator(), labels, hasIds, rows));
          labels.forEach(label -> figures.put(label.name(), label.figures(predictions)));
          Map<String, Object> summary = new LinkedHashMap<>(Map.of("rows", count));
          Map<String, Map<String, Object>> byLabel = new LinkedHashMap<>();
          for (PredictedLabel label : labels) {
            Map<String, Object> own = new LinkedHashMap<>(Map.of("scoredRows", label.scored()));
            Map<String, Double> measured = figures.getOrDefault(label.name(), Map.of());
            own.putAll(measured);
            label
                .comparison()
                .filter(comparison -> !measured.isEmpty())
                .ifPresent(
                    comparison -> {
                      comparisons.put(label.name(), comparison);
                      own.put(Rival.COVARIATES.key(), comparison.byName());
                    });
            byLabel.put(label.name(), own);
          }
          summary.putAll(alone ? byLabel.values().iterator().next() : Map.of("byLabel", byLabel));
          summary.put("settings", new Flags(Objects.requireNonNull(command)).values());
          draft.summarise(summary);
        });
    long empty = labels.stream().mapToLong(PredictedLabel::empty).max().orElse(0);
    if (empty > 0) {
      console.note(
          "%s of %s rows lack a value that the model needs, and their predictions are empty"
              .formatted(empty, count));
    }
    labels.forEach(label -> label.note().ifPresent(console::note));
    console.result("predicted %,d rows", count);
    figures.forEach(
        (label, own) ->
            own.forEach(
                (figure, value) ->
                    console.result(
                        "  %s%s  %.6g",
                        alone ? "" : quote(label) + ": ",
                        figure.replaceAll("[A-Z]", " $0").toLowerCase(Locale.ROOT),
                        value)));
    comparisons.forEach(
        (label, comparison) -> {
          if (!alone) {
            console.result("%s:", quote(label));
          }
          ResultText.compared(console, Rival.COVARIATES, comparison);
        });
    console.result("written to %s", destination.place());
  }

  private static void emit(
      Iterator<Predictions> blocks,
      List<PredictedLabel> labels,
      boolean hasIds,
      Consumer<List<?>> rows) {
    long row = 0;
    while (blocks.hasNext()) {
      Predictions block = blocks.next();
      String[] ids = hasIds ? block.facts.ids() : null;
      for (int i = 0; i < block.facts.rows(); i++, row++) {
        List<Object> cells =
            new ArrayList<>(List.of(ids == null ? Long.toString(row) : Draft.textCell(ids[i])));
        for (PredictedLabel label : labels) {
          cells.addAll(label.cells(block, i));
        }
        rows.accept(cells);
      }
    }
  }
}

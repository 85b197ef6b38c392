package sparksmop.internal.cli;

import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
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
import sparksmop.internal.cli.Predictions.Totals;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.model.LinearModel;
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

  @Mixin private OutputFlags output = new OutputFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Spec private @Nullable CommandSpec command;

  @Override
  public ExitStatus run(Session session, Console console) throws IOException {
    InputOptions options = input.options();
    Destination destination = output.prepare(session, "predict");
    StoredResult stored = StoredResult.read(session.place("--model", folder), point, refit);
    if (!stored.status().equals("optimal")) {
      console.note("the status of " + folder + " is " + stored.status());
    }
    LinearModel model = stored.model();
    ModelColumns columns = new ModelColumns(model.inputColumns(), stored.usedColumns());
    try (PredictionInput data =
        Inputs.readForPrediction(
            session.spark(), options.remembering(stored.encoding()), columns)) {
      data.notes().forEach(console::note);
      JavaRDD<Predictions> predictions =
          data.blocks()
              .map(block -> new Predictions(model, block))
              .persist(StorageLevel.MEMORY_AND_DISK());
      try {
        write(predictions, data.hasIds(), destination, console);
      } finally {
        predictions.unpersist(false);
      }
    }
    return ExitStatus.SUCCESS;
  }

  /** The executors compute all at once; the driver then takes one partition at a time. */
  private void write(
      JavaRDD<Predictions> predictions, boolean hasIds, Destination destination, Console console)
      throws IOException {
    Totals totals = predictions.map(block -> block.totals).fold(new Totals(), Totals::plus);
    Map<String, Object> summary = new LinkedHashMap<>(Map.of("rows", totals.rows()));
    totals.rootMeanSquaredError().ifPresent(error -> summary.put("rootMeanSquaredError", error));
    summary.put("settings", new Flags(Objects.requireNonNull(command)).values());
    destination.commit(
        draft -> {
          draft.summarise(summary);
          draft.table(
              "predictions.csv",
              List.of(hasIds ? "id" : "row", "prediction"),
              rows -> emit(predictions.toLocalIterator(), rows));
        });
    console.result("predicted %,d rows", totals.rows());
    totals
        .rootMeanSquaredError()
        .ifPresent(error -> console.result("  root mean squared error  %.6g", error));
    console.result("written to %s", destination.place());
  }

  private static void emit(Iterator<Predictions> blocks, Consumer<List<?>> rows) {
    long row = 0;
    while (blocks.hasNext()) {
      Predictions block = blocks.next();
      String[] ids = block.ids;
      for (int i = 0; i < block.values.length; i++, row++) {
        rows.accept(
            List.of(ids == null ? Long.toString(row) : Draft.textCell(ids[i]), block.values[i]));
      }
    }
  }
}

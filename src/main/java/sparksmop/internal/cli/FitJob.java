package sparksmop.internal.cli;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksmop.Settings;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.ColumnNames;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.linalg.Simd;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;

/** What solve and path share: every cheap check, and only then the loading of the matrix. */
abstract class FitJob implements Cli.Job {
  /** A command's own steps, in the order in which they are taken. */
  interface Steps {
    /** The last chance to refuse before the matrix is loaded. */
    default void beforeLoading(Destination destination, Settings settings) throws IOException {}

    ExitStatus fit(Loaded data, Settings settings) throws IOException;
  }

  /**
   * @param facts about the data and the settings, for the summary
   */
  record Loaded(
      ColumnSource source, ColumnNames names, Destination destination, Map<String, Object> facts) {}

  @Mixin private InputFlags input = new InputFlags();
  @Mixin private OutputFlags output = new OutputFlags();

  @Option(
      names = "--warm-start",
      paramLabel = "DIR",
      description = "Starts from an earlier result. Columns are matched by name.")
  private @Nullable String warmStart;

  @Option(
      names = "--point",
      paramLabel = "WHICH",
      description = "The point of a path to start from: min, 1se or its number.")
  private @Nullable String point;

  @Spec private @Nullable CommandSpec command;

  /** The options that the command takes beside the settings. */
  abstract Scope scope();

  /** Checks the command's own flags. Spark has not started yet. */
  abstract Steps plan(Choices choices, Console console);

  @Override
  public final ExitStatus run(Session session, Console console) throws IOException {
    Flags flags = new Flags(Objects.requireNonNull(command));
    OptionFlags chosen = new OptionFlags(command, scope());
    Steps steps = plan(chosen.choices(), console);
    InputOptions options = input.options();
    Settings settings = chosen.choices().settings();
    flags.onlyWith(warmStart != null, "--warm-start", "--point");

    Destination destination = output.prepare(session, command.name());
    Optional<StoredResult> earlier =
        warmStart == null
            ? Optional.empty()
            : Optional.of(
                StoredResult.read(session.place("--warm-start", warmStart), point, false));
    long began = System.nanoTime();
    try (Input data = Inputs.read(session.spark(), options)) {
      data.notes().forEach(console::note);
      chosen.readFiles(new SideFiles(session.spark(), options, console::note), data.names());
      settings = chosen.choices().settings().withProgress(console::progress);
      steps.beforeLoading(destination, settings);
      try (ColumnSource source = session.load(data.rows(), Layout.of(settings))) {
        Map<String, Object> facts = announce(source, (System.nanoTime() - began) / 1e9, console);
        facts.put("settings", flags.values());
        if (earlier.isPresent()) {
          Terms.Shape shape = new Terms.Shape(source.inputColumns(), settings.polyDegree());
          settings = warmStarted(settings, earlier.get(), shape, data.names(), console);
        }
        return steps.fit(new Loaded(source, data.names(), destination, facts), settings);
      }
    }
  }

  private static Map<String, Object> announce(
      ColumnSource source, double seconds, Console console) {
    console.status(
        String.format(
            Locale.ROOT,
            "loaded %,d rows x %,d columns in %.2f s; %s",
            source.rows(),
            source.columns(),
            seconds,
            Simd.describe()));
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("loadSeconds", seconds);
    facts.put("rows", source.rows());
    facts.put("columns", source.columns());
    facts.put("release", Cli.Version.number());
    return facts;
  }

  private static Settings warmStarted(
      Settings settings,
      StoredResult earlier,
      Terms.Shape shape,
      ColumnNames names,
      Console console) {
    FitResult start = earlier.startFor(shape, names::indices);
    int had = earlier.model().nonZeros();
    int kept = start.coefficients().nonZeros();
    if (kept < had) {
      console.note(
          "%s of the warm start's %s coefficients name columns that this input lacks"
              .formatted(had - kept, had));
    }
    return kept == 0 ? settings : settings.withWarmStart(start);
  }
}

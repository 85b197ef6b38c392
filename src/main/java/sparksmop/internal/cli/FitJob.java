package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.folder.Output;
import sparksmop.internal.Require;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.internal.run.LoadedInput;
import sparksmop.internal.run.StoredProblem;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.Destination;

/**
 * What solve, path and select share: every cheap check, and only then the loading of the matrix.
 */
abstract class FitJob implements Cli.Job {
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

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "SECONDS",
      description = "The time between checkpoints, from which a rerun resumes. Default: 10.")
  private double checkpointInterval = Options.CHECKPOINT_SECONDS.byDefault().orElseThrow();

  @Option(names = "--restart", description = "Discards the checkpoint of an unfinished run.")
  private boolean restart;

  @Spec private @Nullable CommandSpec command;

  /** The options that the command takes beside the settings. */
  abstract Scope scope();

  /** Those of the shared flags that have no meaning here, and which the help leaves out. */
  List<String> hiddenFlags() {
    return switch (scope()) {
      case PATH -> List.of();
      case SELECTION -> List.of("--split", "--time-by", "--warm-start", "--point", "--refit");
      default -> List.of("--split", "--time-by", "--fold-by");
    };
  }

  /** Checks the command's own options. */
  abstract void check(Choices choices);

  /** What a solve or a path was asked, for verify. */
  final StoredProblem problem(Choices choices) {
    return scope() == Scope.PATH
        ? StoredProblem.of(choices.settings(), choices.path())
        : StoredProblem.of(choices.settings(), choices.target());
  }

  /** The same from the flags alone, whatever their side files hold. */
  final StoredProblem problemOfFlags() {
    return problem(new OptionFlags(Objects.requireNonNull(command), scope()).choices());
  }

  /** Prepares the run, and gives what fits the data once it is loaded. */
  abstract Consumer<LoadedInput> begin(Terminal terminal, OptionFlags chosen, Settings settings);

  /** Gives values to flags that were left out, before any is read. */
  void presetFlags(Flags flags) {}

  InputLoader open(Session session, Console console, InputOptions options, OptionFlags chosen)
      throws IOException {
    return new InputLoader(session, console, options, chosen);
  }

  @Override
  public final ExitStatus run(Session session, Console console) throws IOException {
    Flags flags = new Flags(Objects.requireNonNull(command));
    presetFlags(flags);
    OptionFlags chosen = new OptionFlags(command, scope());
    check(chosen.choices());
    chosen.choices().text();
    InputOptions options = input.options();
    flags.onlyWith(warmStart != null, "--warm-start", "--point");
    flags.onlyWith(scope() == Scope.PATH, "path", "--split");
    flags.notWith(
        "--split", "whose validation rows choose the point", "--folds", "--fold-by", "--time-by");
    flags.notWith("--time-by", "whose folds are not dealt", "--fold-by");
    boolean selects = scope() == Scope.SELECTION;
    boolean hasFolds = chosen.choices().isGiven(Options.FOLDS);
    flags.onlyWith(hasFolds, "path --folds", "--time-by");
    flags.onlyWith(hasFolds || selects, "path --folds, or select", "--fold-by");
    flags.onlyWith(!selects, "solve or path", "--warm-start", "--refit");
    if (chosen.choices().isGiven(Options.L1_RATIOS) && !hasFolds && !flags.given("--split")) {
      throw new InvalidInputException(
          "several values of --l1-ratio need path with --folds or --split, to choose among them");
    }
    Require.nonNegative("--checkpoint-interval", checkpointInterval);

    Destination destination =
        output.prepare(session, scope() == Scope.PATH ? "path" : command.name());
    List<StoredResult> earlier =
        warmStart == null
            ? List.of()
            : StoredResult.readAll(session.place("--warm-start", warmStart), point, false);
    if (!earlier.isEmpty()) {
      options = options.startingFrom(StoredResult.encodingOf(earlier));
    }
    try (InputLoader loader = open(session, console, options, chosen)) {
      Choices choices = loader.readSideFiles();
      Terminal terminal = new Terminal(console, destination, choices, flags, session.round());
      Settings settings = choices.settings().withOutput(output(destination));
      Consumer<LoadedInput> fit = begin(terminal, chosen, settings);
      LoadedInput data = loader.load(settings);
      loader.advise(data);
      fit.accept(data.with(settings.withWarmStarts(starts(earlier, data, console))).weighted());
      return terminal.end();
    }
  }

  private Output output(Destination destination) {
    Output place =
        Output.to(destination.place().toString())
            .withCheckpointInterval(Options.duration(checkpointInterval));
    return restart ? place.restarting() : place;
  }

  /** One for each label, one for all, or none. */
  private static List<FitResult> starts(
      List<StoredResult> earlier, LoadedInput data, Console console) {
    List<StoredResult> matched = StoredResult.inOrderOf(data.labels(), earlier);
    if (matched.stream().anyMatch(result -> hasOtherOutputs(result, data))) {
      console.note("the warm start has other classes than this fit, and is not used");
      matched = List.of();
    }
    noteReversedClasses(matched, data, console);
    List<FitResult> starts = matched.stream().map(result -> start(result, data, console)).toList();
    return starts.stream().allMatch(start -> start.coefficients().nonZeros() == 0)
        ? List.of()
        : starts;
  }

  /** Opens the input that the flags name, for another command to check a result against. */
  InputLoader loader(Session session, Console console, List<StoredResult> results)
      throws IOException {
    Encoding stored = StoredResult.encodingOf(results);
    // A warm start passed its encoding of columns on to the result, and may be gone by now.
    InputOptions options =
        warmStart == null ? input.options() : input.options().startingFrom(stored);
    return new InputLoader(
        session,
        console,
        options.repeating(stored),
        new OptionFlags(Objects.requireNonNull(command), scope()));
  }

  private static boolean hasOtherOutputs(StoredResult earlier, LoadedInput data) {
    int outputs = data.loss().outputs();
    return earlier.model().outputs() != outputs
        || (outputs > 1 && !earlier.classes().equals(data.classes(0)));
  }

  /** A scheduled refit must not turn its probabilities round unnoticed. */
  private static void noteReversedClasses(
      List<StoredResult> earlier, LoadedInput data, Console console) {
    for (int label = 0; label < Math.min(earlier.size(), data.labels().size()); label++) {
      List<String> before = earlier.get(label).classes();
      List<String> now = data.classes(label);
      if (before.size() == 2 && now.equals(List.of(before.get(1), before.get(0)))) {
        console.note(
            "the warm start's positive class was %s, but this fit's is %s. To keep the old one, add --positive-class"
                .formatted(quote(before.get(1)), quote(now.get(1))));
      }
    }
  }

  private static FitResult start(StoredResult earlier, LoadedInput data, Console console) {
    FitResult start = earlier.startFor(data.termShape(), data.names()::indices);
    int had = earlier.model().nonZeros();
    int kept = start.coefficients().nonZeros();
    if (kept < had) {
      console.note(
          "%s of the warm start's %s coefficients name columns that this input lacks"
              .formatted(had - kept, had));
    }
    return start;
  }
}

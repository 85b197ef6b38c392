package sparksmop.internal.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.Require;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.Checkpoints;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;

@Command(
    name = "solve",
    description = {
      "Finds the x of least penalty with ||Ax - b|| <= rho, and proves it.",
      "Give one of --rho, --rho-ratio, --noise-sd, --lambda and --sqrt-lasso."
    },
    footer = "%nExample:%n  ./submit.sh solve --input train.svm --rho-ratio 0.1 --output fit")
final class SolveJob extends FitJob {

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "SECONDS",
      description = "The time between checkpoints, from which a rerun resumes. Default: 10.")
  private double checkpointInterval = 10;

  @Option(names = "--restart", description = "Discards the checkpoint of an unfinished run.")
  private boolean restart;

  @Override
  Scope scope() {
    return Scope.TARGET;
  }

  @Override
  Steps plan(Choices choices, Console console) {
    double nanos = Require.nonNegative("--checkpoint-interval", checkpointInterval) * 1e9;
    return new Solve(choices.target(), Duration.ofNanos((long) nanos), restart, console);
  }

  private static final class Solve implements Steps {
    private final Target target;
    private final Duration interval;
    private final boolean restart;
    private final Console console;
    private Optional<Checkpoints.Saved> saved = Optional.empty();
    private long lastSave;

    Solve(Target target, Duration interval, boolean restart, Console console) {
      this.target = target;
      this.interval = interval;
      this.restart = restart;
      this.console = console;
    }

    @Override
    public void beforeLoading(Destination destination, Settings settings) throws IOException {
      Checkpoints checkpoints = new Checkpoints(destination.place(), target, settings);
      if (restart) {
        checkpoints.discard();
      } else {
        saved = checkpoints.find();
      }
    }

    @Override
    public ExitStatus fit(Loaded data, Settings settings) throws IOException {
      ColumnSource source = data.source();
      Checkpoints checkpoints = new Checkpoints(data.destination().place(), target, settings);
      if (saved.isPresent()) {
        settings =
            settings.withWarmStart(saved.get().resume(source.fingerprint(), source.inputColumns()));
        console.note("resuming from the checkpoint of an unfinished run");
      }
      lastSave = System.nanoTime();
      FitResult result =
          Fit.solve(source, target, settings, iterate -> saveIfDue(checkpoints, iterate, source));

      Terms terms = ResultFiles.terms(List.of(result), data.names()::names);
      data.destination()
          .commit(
              draft -> {
                ResultFiles.write(draft, result, terms);
                draft.summarise(data.facts());
                draft.summarise(Map.of("resumed", saved.isPresent()));
              });
      return new ResultText(console, terms).print(result, data.destination().place());
    }

    private void saveIfDue(
        Checkpoints checkpoints, Supplier<FitResult> iterate, ColumnSource source) {
      if (System.nanoTime() - lastSave >= interval.toNanos()) {
        try {
          checkpoints.save(iterate.get(), source.fingerprint());
        } catch (IOException e) {
          console.note("going on without a new checkpoint: " + e.getMessage());
        }
        lastSave = System.nanoTime();
      }
    }
  }
}

package sparksmop.internal.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Unmatched;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.fit.Verification;
import sparksmop.internal.fit.Verification.Remeasured;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.StoredProof;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;

@Command(
    name = "verify",
    description = {
      "Checks a result's proof against the data, with one scan and no solving.",
      "It reads the data with the flags in the result's summary. Where files have moved, give",
      "their flags again, such as --input."
    },
    footer = "%nExample:%n  ./submit.sh verify --model fit --input train.svm")
final class VerifyJob implements Cli.Job {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder of a solve, or of a path, whose chosen point is checked.")
  private String folder = "";

  @Unmatched private List<String> newFlags = new ArrayList<>();

  @Override
  public ExitStatus run(Session session, Console console) throws IOException {
    StoragePath place = session.place("--model", folder);
    List<StoredResult> models = StoredResult.readAll(place, null, false);
    StoredProof stored = StoredProof.read(place);
    List<FitResult> claims = new ArrayList<>();
    for (StoredResult model : models) {
      claims.add(stored.claim(claims.size(), model));
    }

    FitJob job = commandOf(stored.summary());
    try (InputLoader loader = job.loader(session, console, models)) {
      Choices choices = loader.readSideFiles();
      ColumnSource source = loader.load().source();
      if (!stored.isOfData(source.fingerprint()) || !hasShape(source, claims, choices.settings())) {
        return refuted(
            console, List.of("the data is not the data that " + folder + " was fitted to"));
      }
      Target target = job.scope() == Scope.TARGET ? choices.target() : null;
      return report(Verification.of(source, target, choices.settings(), claims), claims, console);
    }
  }

  /** The command that wrote the folder, with its flags set as they were. */
  private FitJob commandOf(Json summary) {
    CommandLine root = Cli.commands();
    CommandLine command = Objects.requireNonNull(root.getSubcommands().get(summary.text("kind")));
    List<String> words =
        new Flags(command.getCommandSpec()).words(summary.child("settings").node());
    words.removeIf(word -> newFlags.stream().anyMatch(flag -> flagOf(flag).equals(flagOf(word))));
    words.addAll(newFlags);
    words.add(0, command.getCommandName());
    root.parseArgs(words.toArray(String[]::new));
    return command.getCommand();
  }

  private static String flagOf(String word) {
    return word.split("=", 2)[0];
  }

  private static boolean hasShape(ColumnSource source, List<FitResult> claims, Settings settings) {
    return claims.size() == source.allLabels().size()
        && claims.stream()
            .allMatch(
                claim ->
                    claim.dual().length == source.rows()
                        && claim.coefficients().inputColumns() == source.inputColumns()
                        && claim.coefficients().polyDegree() == settings.polyDegree());
  }

  private static ExitStatus report(
      List<Remeasured> found, List<FitResult> claims, Console console) {
    for (Remeasured figures : found) {
      console.result(
          "residual norm %.9g, objective %.9g, lower bound %.9g; scans: %d",
          figures.residualNorm(),
          figures.certificate().objective(),
          figures.certificate().lowerBound(),
          figures.passes());
    }
    List<String> faults = found.stream().flatMap(figures -> figures.faults().stream()).toList();
    if (!faults.isEmpty()) {
      return refuted(console, faults);
    }
    Status status = Collections.max(claims.stream().map(FitResult::status).toList());
    if (status == Status.NOT_CONVERGED) {
      String verdict = "not_converged: the figures are right, but the result claims no proof";
      console.result("%s", verdict);
      return ExitStatus.of(status, verdict);
    }
    console.result("verified: %s, over all columns", ResultFiles.word(status));
    return ExitStatus.SUCCESS;
  }

  private static ExitStatus refuted(Console console, List<String> faults) {
    String verdict = "not verified: " + String.join("; ", faults);
    console.paragraph(verdict);
    return new ExitStatus(ExitStatus.NOT_VERIFIED, verdict, null);
  }
}

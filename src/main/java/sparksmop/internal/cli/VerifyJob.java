package sparksmop.internal.cli;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Unmatched;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.folder.FolderVerdict;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.run.FolderVerifier;
import sparksmop.internal.run.LoadedInput;
import sparksmop.internal.run.StoredProblem;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.Json;

@Command(
    name = "verify",
    description = {
      "Checks a result's models, figures and proofs against the data, with no solving.",
      "It reads the data with the flags in the result's summary. Where files have moved, give",
      "their flags again, such as --input. A result of another front end needs all such flags."
    },
    footer = "%nExample:%n  ./submit.sh verify --model fit --input train.svm")
final class VerifyJob implements Cli.Job {
  private static final int MOST_FAULTS_SHOWN = 8;

  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder of a solve or a path.")
  private String folder = "";

  @Unmatched private List<String> newFlags = new ArrayList<>();

  @Override
  public ExitStatus run(Session session, Console console) throws IOException {
    FolderVerifier verifier = new FolderVerifier(session.place("--model", folder));
    boolean fromCommandLine = FrontEnd.isCommandLine(verifier.summary());
    FitJob job = commandOf(verifier.summary(), newFlags);
    try (InputLoader loader = job.loader(session, console, verifier.models())) {
      StoredProblem asked =
          fromCommandLine ? job.problem(loader.readSideFiles()) : verifier.problem();
      LoadedInput data = loader.load(asked.settings());
      FolderVerdict verdict =
          fromCommandLine
              ? verifier.verify(data, asked)
              : verifier.verifyNumbers(data.source(), asked);
      verdict.measured().forEach(figures -> console.result("%s", figures));
      if (!verdict.faults().isEmpty()) {
        return refuted(console, verdict.faults());
      }
      List<String> unchecked = new ArrayList<>(verdict.unchecked());
      if (fromCommandLine && verifier.hasProblem()) {
        if (flagsChangeProblem(verifier.summary())) {
          unchecked.add(StoredProblem.FILE + ", since the flags given change the problem");
        } else if (!verifier.problem().asksTheSameAs(asked)) {
          return refuted(
              console, List.of(StoredProblem.FILE + " does not hold the settings of the summary"));
        }
      }
      console.paragraph("not checked: " + String.join("; ", unchecked));
      return verdict(verdict.status(), asked.settings(), console);
    }
  }

  private boolean flagsChangeProblem(Json summary) {
    return !commandOf(summary, newFlags)
        .problemOfFlags()
        .asksTheSameAs(commandOf(summary, List.of()).problemOfFlags());
  }

  /**
   * The command that wrote the folder, with its flags set as they were, apart from those given. Of
   * another front end's folder, only the loss bears on the reading.
   */
  private FitJob commandOf(Json summary, List<String> given) {
    CommandLine root = Cli.commands();
    CommandLine command = Objects.requireNonNull(root.getSubcommands().get(summary.text("kind")));
    Json settings = summary.child("settings");
    List<String> words =
        FrontEnd.isCommandLine(summary)
            ? new Flags(command.getCommandSpec()).words(settings.node())
            : new ArrayList<>(List.of("--output=" + folder, "--loss=" + settings.text("loss")));
    words.removeIf(word -> given.stream().anyMatch(flag -> flagOf(flag).equals(flagOf(word))));
    words.addAll(given);
    words.add(0, command.getCommandName());
    root.parseArgs(words.toArray(String[]::new));
    return command.getCommand();
  }

  private static String flagOf(String word) {
    return word.split("=", 2)[0];
  }

  private static ExitStatus verdict(Status status, Settings settings, Console console) {
    if (status == Status.NOT_CONVERGED) {
      String verdict = "not_converged: the figures are right, but the result claims no proof";
      console.result("%s", verdict);
      return ExitStatus.of(status, verdict);
    }
    console.result(
        "verified: %s, over all columns, at a tolerance of %s",
        ResultFiles.word(status), BigDecimal.valueOf(settings.tolerance()).stripTrailingZeros());
    return ExitStatus.SUCCESS;
  }

  private static ExitStatus refuted(Console console, List<String> faults) {
    int more = faults.size() - MOST_FAULTS_SHOWN;
    String verdict =
        "not verified: "
            + faults.stream().limit(MOST_FAULTS_SHOWN).collect(Collectors.joining("; "))
            + (more > 0 ? "; and %s more".formatted(more) : "");
    console.paragraph(verdict);
    return new ExitStatus(ExitStatus.NOT_VERIFIED, verdict, null);
  }
}

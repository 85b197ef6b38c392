package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Unmatched;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.cli.InputLoader.LoadedInput;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.fit.path.PathWarnings;
import sparksmop.internal.fit.verify.Claim;
import sparksmop.internal.fit.verify.Remeasured;
import sparksmop.internal.fit.verify.Verification;
import sparksmop.internal.fit.verify.Verification.Findings;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.FolderCheck;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.StoredProof;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;

@Command(
    name = "verify",
    description = {
      "Checks a result's models, figures and proofs against the data, with no solving.",
      "It reads the data with the flags in the result's summary. Where files have moved, give",
      "their flags again, such as --input."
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
    StoragePath place = session.place("--model", folder);
    List<StoredResult> models = StoredResult.readAll(place, null, false);
    Json summary = StoredProof.summary(place);
    List<StoredProof> stored = StoredProof.read(place, summary, models);
    FitJob job = commandOf(summary);
    try (InputLoader loader = job.loader(session, console, models)) {
      Choices choices = loader.readSideFiles();
      LoadedInput data = loader.load();
      List<List<Claim>> claims =
          stored.stream().map(label -> label.claims(point -> target(job, choices, point))).toList();
      if (!isOfData(summary, claims, data)) {
        return refuted(
            console, List.of("the data is not the data that " + folder + " was fitted to"));
      }
      List<Findings> findings =
          Verification.of(
              data.regression(choices.settings()),
              claims,
              (label, asked) -> stored.get(label).withChosenL1Ratio(asked));
      List<String> faults = new ArrayList<>();
      List<String> unchecked = new ArrayList<>();
      for (int i = 0; i < findings.size(); i++) {
        String label = findings.size() == 1 ? "" : quote(data.labels().get(i)) + ": ";
        show(findings.get(i), stored.get(i), label, console);
        faults.addAll(faults(findings.get(i), stored.get(i).isPath(), label));
        unchecked.addAll(uncheckedProofs(findings.get(i), label));
      }
      PathSettings path = job.scope() == Scope.PATH ? choices.path() : PathSettings.adaptive();
      faults.addAll(faultsOfFiles(place, summary, stored, claims, data, path));
      if (!faults.isEmpty()) {
        return refuted(console, faults);
      }
      if (summary.node().findValue("validationError") != null) {
        unchecked.add(
            "the validation errors and all else on held-out rows, since the %s models are not kept"
                .formatted(data.isSplit() ? "train rows'" : "folds'"));
      }
      if (models.stream().anyMatch(model -> model.covariates() != null)) {
        unchecked.add("the model of the covariates alone");
      }
      unchecked.add("report.html, and what is said of the run, such as its times and passes");
      console.paragraph("not checked: " + String.join("; ", unchecked));
      Status status =
          IntStream.range(0, stored.size())
              .mapToObj(i -> claims.get(i).get(stored.get(i).chosenClaim()).answer().status())
              .max(Comparator.naturalOrder())
              .orElseThrow();
      return verdict(status, choices.settings(), console);
    }
  }

  /** Null for a point that is proved at its own rho. */
  private static @Nullable Target target(FitJob job, Choices choices, int point) {
    List<Target> given =
        job.scope() == Scope.PATH ? choices.path().targets() : List.of(choices.target());
    return point < given.size() ? given.get(point) : null;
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

  /** The first release stored no fingerprint. */
  private static boolean isOfData(Json summary, List<List<Claim>> claims, LoadedInput data) {
    ColumnSource source = data.source();
    Terms.Shape shape =
        new Terms.Shape(
            source.inputColumns(), data.choices().settings().polyDegree(), data.loss().outputs());
    String fingerprint = HexFormat.of().toHexDigits(source.fingerprint());
    boolean joint = Problems.isJoint(data.choices().settings());
    return summary.node().path("dataFingerprint").asText(fingerprint).equals(fingerprint)
        && claims.size() == source.allLabels().size()
        && claims.stream().allMatch(label -> !joint || label.size() == claims.get(0).size())
        && claims.stream()
            .flatMap(List::stream)
            .map(Claim::answer)
            .allMatch(
                answer ->
                    List.of(0, source.rows() * shape.outputs())
                            .contains(answer.proof().dual().length())
                        && Terms.Shape.of(answer.coefficients()).equals(shape));
  }

  private static void show(Findings findings, StoredProof stored, String label, Console console) {
    Remeasured chosen = findings.answers().get(stored.chosenClaim());
    console.result(
        "%s%sresidual norm %.9g, objective %.9g, lower bound %.9g; scans: %d",
        label,
        stored.isPath()
            ? "of %s points, the chosen one has ".formatted(findings.answers().size())
            : "",
        chosen.residualNorm(),
        chosen.certificate().objective(),
        chosen.certificate().lowerBound(),
        findings.scans());
  }

  private static List<String> faults(Findings findings, boolean isPath, String label) {
    List<String> faults = new ArrayList<>();
    for (int point = 0; point < findings.answers().size(); point++) {
      String place = label + (isPath ? "at point " + point + ", " : "");
      findings.answers().get(point).faults().forEach(fault -> faults.add(place + fault));
    }
    return faults;
  }

  private static List<String> uncheckedProofs(Findings findings, String label) {
    BitSet points = new BitSet();
    IntStream.range(0, findings.answers().size())
        .filter(i -> !findings.answers().get(i).isProofChecked())
        .forEach(points::set);
    return points.isEmpty()
        ? List.of()
        : List.of(
            "%sthe lower bound and lambda of %s, whose dual vectors are not kept"
                .formatted(label, PathWarnings.listed("point", points)));
  }

  private static List<String> faultsOfFiles(
      StoragePath place,
      Json summary,
      List<StoredProof> stored,
      List<List<Claim>> claims,
      LoadedInput data,
      PathSettings path)
      throws IOException {
    int folds = data.isSplit() ? 1 : path.folds() * path.repeats();
    FolderCheck check = new FolderCheck(data.choices().settings().tolerance());
    List<Status> statuses = new ArrayList<>();
    for (int label = 0; label < stored.size(); label++) {
      FitQuality measured = data.quality(label, stored.get(label).chosen().model());
      check.baseline(place, measured);
      Map<String, Object> quality = data.figures(label, measured);
      if (stored.size() == 1) {
        quality.putAll(data.shape());
      }
      statuses.add(check.label(stored.get(label), quality, folds, path.score(), data.names()));
    }
    check.fields(summary, data.shape());
    check.fields(summary, Map.of("status", ResultFiles.word(Collections.max(statuses))));
    if (stored.size() > 1 && Problems.isJoint(data.choices().settings())) {
      check.fields(
          summary,
          ResultFiles.jointFigures(claims.get(0).get(stored.get(0).chosenClaim()).answer()));
    }
    return check.faults();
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
    List<String> distinct = faults.stream().distinct().toList();
    int more = distinct.size() - MOST_FAULTS_SHOWN;
    String verdict =
        "not verified: "
            + distinct.stream().limit(MOST_FAULTS_SHOWN).collect(Collectors.joining("; "))
            + (more > 0 ? "; and %s more".formatted(more) : "");
    console.paragraph(verdict);
    return new ExitStatus(ExitStatus.NOT_VERIFIED, verdict, null);
  }
}

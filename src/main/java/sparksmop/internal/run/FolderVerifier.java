package sparksmop.internal.run;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.folder.FolderVerdict;
import sparksmop.internal.Unchecked;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.fit.path.PathWarnings;
import sparksmop.internal.fit.verify.Claim;
import sparksmop.internal.fit.verify.Remeasured;
import sparksmop.internal.fit.verify.Verification;
import sparksmop.internal.fit.verify.Verification.Findings;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.options.ClassWeighting;
import sparksmop.internal.store.FolderCheck;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.StoredProof;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;

/** Checks a folder's models, figures and proofs against the data, with no solving. */
public final class FolderVerifier {
  private final StoragePath place;
  private final List<StoredResult> models;
  private final Json summary;
  private final List<StoredProof> stored;

  /** Reads the folder. */
  public FolderVerifier(StoragePath place) throws IOException {
    this.place = place;
    models = StoredResult.readAll(place, null, false);
    summary = StoredProof.summary(place);
    stored = StoredProof.read(place, summary, models);
  }

  public Json summary() {
    return summary;
  }

  /** The model of each label. */
  public List<StoredResult> models() {
    return models;
  }

  /** What the folder says was asked. */
  public StoredProblem problem() throws IOException {
    if (!hasProblem()) {
      throw new InvalidInputException(
          place
              + " has no problem.json, which earlier releases did not write. The command line's verify checks such a folder");
    }
    return StoredProblem.read(problemFile());
  }

  /** Earlier releases wrote none. */
  public boolean hasProblem() throws IOException {
    return problemFile().exists();
  }

  /** Against data that was read as the fit's was, so that its names must agree too. */
  public FolderVerdict verify(LoadedInput data, StoredProblem asked) throws IOException {
    LoadedInput weighted = data.weighted();
    String found = weighted.fingerprint();
    // The first release stored no fingerprint.
    boolean same = summary.node().path("dataFingerprint").asText(found).equals(found);
    return same ? verify(weighted, asked, true) : otherData();
  }

  /**
   * Against the numbers alone, which any front end may have loaded. The rows, the columns and the
   * classes must be in the fit's order.
   */
  public FolderVerdict verifyNumbers(ColumnSource source, StoredProblem asked) throws IOException {
    Settings settings = asked.settings();
    double[] classes = LossFamily.of(settings.loss()).classes(source.labels(), source.weights());
    List<String> names = models.get(0).classes();
    if (source.allLabels().size() != models.size() || classes.length != names.size()) {
      return otherData();
    }
    List<Label> labels = models.stream().map(model -> Label.numeric(model.label())).toList();
    ColumnSource weighted =
        ClassWeighting.applied(
            source, settings, value -> names.get(Arrays.binarySearch(classes, value)));
    return verify(
        LoadedInput.of(
            weighted, GivenNames.numbered(source.inputColumns(), labels), labels, settings, 0),
        asked,
        false);
  }

  /**
   * The same for what the folder says was asked, on a matrix that is loaded for it and then closed.
   */
  public static FolderVerdict verifyNumbers(
      StoragePath.Finder places, String folder, Function<Layout, ColumnSource> load) {
    return Unchecked.get(
        () -> {
          FolderVerifier verifier = new FolderVerifier(places.find("folder", folder));
          StoredProblem asked = verifier.problem();
          try (ColumnSource source = load.apply(Layout.of(asked.settings()))) {
            return verifier.verifyNumbers(source, asked);
          }
        });
  }

  private FolderVerdict verify(LoadedInput data, StoredProblem asked, boolean withNames)
      throws IOException {
    List<List<Claim>> claims = stored.stream().map(label -> label.claims(asked::target)).toList();
    if (!hasShapeOf(data, claims)) {
      return otherData();
    }
    List<Findings> findings =
        Verification.of(
            data.regression(),
            claims,
            (label, regression) -> stored.get(label).withChosenL1Ratio(regression));
    List<String> measured = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    List<String> unchecked = new ArrayList<>();
    for (int i = 0; i < findings.size(); i++) {
      String label = findings.size() == 1 ? "" : quote(data.labels().get(i)) + ": ";
      measured.add(label + figures(findings.get(i), stored.get(i)));
      faults.addAll(faults(findings.get(i), stored.get(i).isPath(), label));
      unchecked.addAll(uncheckedProofs(findings.get(i), label));
    }
    faults.addAll(faultsOfFiles(claims, data, asked, withNames));
    if (summary.node().findValue("validationError") != null) {
      unchecked.add(
          "the validation errors and all else on held-out rows, since the %s models are not kept"
              .formatted(data.isSplit() ? "train rows'" : "folds'"));
    }
    if (models.stream().anyMatch(model -> model.covariates() != null)) {
      unchecked.add("the model of the covariates alone");
    }
    if (!withNames) {
      unchecked.add("the names of columns and classes, and the files that go by them");
    }
    unchecked.add("report.html, and what is said of the run, such as its times and passes");
    return new FolderVerdict(faults.stream().distinct().toList(), status(), measured, unchecked);
  }

  private FolderVerdict otherData() {
    return new FolderVerdict(
        List.of("the data is not the data that " + place + " was fitted to"),
        status(),
        List.of(),
        List.of());
  }

  private Status status() {
    return stored.stream()
        .map(label -> label.claims(point -> null).get(label.chosenClaim()).answer().status())
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }

  private StoragePath problemFile() {
    return summary.file().parent().child(StoredProblem.FILE);
  }

  private static boolean hasShapeOf(LoadedInput data, List<List<Claim>> claims) {
    ColumnSource source = data.source();
    Terms.Shape shape =
        new Terms.Shape(source.inputColumns(), data.settings().polyDegree(), data.loss().outputs());
    boolean joint = Problems.isJoint(data.settings());
    return claims.size() == source.allLabels().size()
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

  private static String figures(Findings findings, StoredProof stored) {
    Remeasured chosen = findings.answers().get(stored.chosenClaim());
    return String.format(
        Locale.ROOT,
        "%sresidual norm %.9g, objective %.9g, lower bound %.9g; scans: %d",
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

  private List<String> faultsOfFiles(
      List<List<Claim>> claims, LoadedInput data, StoredProblem asked, boolean withNames)
      throws IOException {
    int folds = data.isSplit() ? 1 : asked.folds();
    FolderCheck check = new FolderCheck(data.settings().tolerance());
    List<Status> statuses = new ArrayList<>();
    for (int label = 0; label < stored.size(); label++) {
      FitQuality measured = data.quality(label, stored.get(label).chosen().model());
      Map<String, Object> quality = data.figures(label, measured);
      if (stored.size() == 1) {
        quality.putAll(data.shape());
      }
      check.baseline(place, measured);
      statuses.add(
          check.label(
              stored.get(label), quality, folds, asked.score(), withNames ? data.names() : null));
    }
    check.fields(summary, data.shape());
    check.fields(summary, Map.of("status", ResultFiles.word(Collections.max(statuses))));
    if (stored.size() > 1 && Problems.isJoint(data.settings())) {
      check.fields(
          summary,
          ResultFiles.jointFigures(claims.get(0).get(stored.get(0).chosenClaim()).answer()));
    }
    return check.faults();
  }
}

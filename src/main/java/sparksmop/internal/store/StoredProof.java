package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.verify.Claim;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.model.Statistics;
import sparksmop.internal.model.validation.Alternatives;
import sparksmop.internal.model.validation.FoldFits;
import sparksmop.internal.model.validation.PointChoice;
import sparksmop.internal.model.validation.PointChoice.Curve;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.internal.store.folder.WorkArea;

/** All that the folder of a solve or a path claims for one label, read back to be checked. */
public final class StoredProof {
  private final StoragePath folder;
  private final Json summary;
  private final String prefix;
  private final StoredResult chosen;
  private final Map<String, CoefficientTable> tables = new LinkedHashMap<>();
  private final Map<String, double[]> duals;
  private final Map<String, double[]> dualTails;

  /** The answer of a solve, or the points of a path. */
  private final List<FitResult> answers = new ArrayList<>();

  /** The end of a path that is out of reach. */
  private @Nullable FitResult tail;

  private StoredProof(StoragePath folder, Json summary, StoredResult chosen) throws IOException {
    this.folder = folder;
    this.summary = summary;
    this.chosen = chosen;
    prefix = summary.node().path("prefix").asText("");
    duals = StoredCsv.numbers(file("dual.csv"));
    dualTails =
        file("dual-tail.csv").exists() ? StoredCsv.numbers(file("dual-tail.csv")) : Map.of();
    if (!isPath()) {
      answers.add(answer(summary, CoefficientTable.ONLY, "value"));
      return;
    }
    for (Json point : points()) {
      answers.add(answer(point, answers.size(), "point" + answers.size()));
    }
    if (answers.isEmpty()) {
      tail = answer(summary, CoefficientTable.ONLY, "tail");
    } else if (summary.node().has("infeasibleTail")) {
      tail = tailWithoutModel(summary.child("infeasibleTail"));
    }
  }

  /** The folder's own summary. */
  public static Json summary(StoragePath result) throws IOException {
    return Json.readVersioned(folder(result).child(Draft.SUMMARY));
  }

  private static StoragePath folder(StoragePath result) throws IOException {
    return new WorkArea(result).displaced().orElse(result);
  }

  /** For each label, given the folder's summary and the models that predict would take. */
  public static List<StoredProof> read(StoragePath result, Json summary, List<StoredResult> models)
      throws IOException {
    JsonNode labels = summary.node().path("labels");
    List<StoredProof> proofs = new ArrayList<>();
    for (StoredResult model : models) {
      Json own = labels.isEmpty() ? summary : new Json(summary.file(), labels.path(proofs.size()));
      proofs.add(new StoredProof(folder(result), own, model));
    }
    return proofs;
  }

  /** The answers, and then any tail, each with the target that its number gives. */
  public List<Claim> claims(IntFunction<@Nullable Target> targets) {
    List<Claim> claims = new ArrayList<>();
    answers.forEach(answer -> claims.add(new Claim(targets.apply(claims.size()), answer, true)));
    if (tail != null) {
      claims.add(new Claim(targets.apply(claims.size()), tail, answers.isEmpty()));
    }
    return claims;
  }

  /** The place among the {@link #claims} of the one that the summary describes. */
  public int chosenClaim() {
    int point = summary.node().path("chosenPoint").asInt(0);
    if (point < 0 || point >= Math.max(1, answers.size())) {
      throw summary.damaged("it has no point " + point + " to choose");
    }
    return point;
  }

  /** The model that predict takes by default. */
  public StoredResult chosen() {
    return chosen;
  }

  /** What was fitted, at the l1 ratio that validation chose, if it chose one. */
  public Regression withChosenL1Ratio(Regression asked) {
    return summary.node().has(PathFiles.L1_RATIO)
        ? asked.withL1Ratio(summary.number(PathFiles.L1_RATIO))
        : asked;
  }

  public boolean isPath() {
    return summary.node().has("points");
  }

  FitResult solution() {
    return answers.get(0);
  }

  /**
   * The path that the points make, with its choices made anew from the stored validation errors.
   */
  PathResult path(int folds, Score score) {
    boolean limited = summary.node().path("stop").asText().equals("limit");
    Validation validation =
        PointChoice.of(
            folds,
            new Curve(each("validationError"), each("validationStandardError")),
            score,
            metric -> each(metric.validationKey()),
            metric -> each(PathFiles.SCORE_STANDARD_ERROR));
    return new PathResult(
        answers,
        tail,
        validation,
        List.of(),
        FoldFits.NONE,
        Alternatives.NONE,
        summary.node().path("validation").path("tolerance").asDouble(Double.NaN),
        limited ? Stop.LIMIT : Stop.END_OF_GRID,
        "",
        List.of(),
        0,
        0,
        0);
  }

  /** A figure of every point; empty if the points do not have it. */
  private List<Double> each(String figure) {
    boolean present = points().stream().anyMatch(point -> point.node().has(figure));
    return present ? points().stream().map(point -> point.number(figure)).toList() : List.of();
  }

  List<Json> points() {
    return ResultJson.each(
        summary.array("points", JsonNode::isObject), point -> new Json(summary.file(), point));
  }

  Json summary() {
    return summary;
  }

  StoragePath file(String name) {
    return folder.child(prefix + name);
  }

  /** The tables of coefficients that have been read. */
  Collection<CoefficientTable> tables() {
    return tables.values();
  }

  /** The model of a point, or with {@link CoefficientTable#ONLY} that of the summary's top. */
  LinearModel model(Json figures, int point, boolean refit) throws IOException {
    boolean single = point == CoefficientTable.ONLY;
    String name = StoredResult.tableName(single, refit);
    if (!tables.containsKey(name)) {
      tables.put(name, CoefficientTable.read(file(name), !single, chosen.terms().classes()));
    }
    CoefficientTable table = Objects.requireNonNull(tables.get(name));
    Terms.Shape shape = Terms.Shape.of(chosen.model());
    SortedMap<Long, Double> values = table.values(point);
    if (!values.isEmpty() && (values.firstKey() < 0 || values.lastKey() >= shape.count())) {
      throw new InvalidInputException(
          table.file() + " is damaged: an index lies outside the columns");
    }
    return StoredResult.model(
        values, StoredResult.intercepts(refit ? figures.child("refit") : figures, shape), shape);
  }

  private FitResult answer(Json figures, int point, String dual) throws IOException {
    boolean described = point == CoefficientTable.ONLY || point == summary.integer("chosenPoint");
    if (described && !duals.containsKey(dual)) {
      throw new InvalidInputException(file("dual.csv") + " is damaged: it has no column " + dual);
    }
    String word = figures.text("status");
    Status status =
        Stream.of(Status.values())
            .filter(known -> ResultFiles.word(known).equals(word))
            .findAny()
            .orElseThrow(() -> summary.damaged("it has the status " + word));
    Proof proof =
        new Proof(
            status,
            figures.number("objective"),
            figures.number("lowerBound"),
            status == Status.INFEASIBLE ? Double.NaN : relativeGap(figures),
            figures.number("residualNorm"),
            figures.number("rho"),
            figures.number("lambda"),
            described ? summary.number("lambdaMax") : Double.NaN,
            summary.number("labelNorm"),
            RowVector.of(duals.getOrDefault(dual, new double[0])),
            dualTails.getOrDefault(dual, new double[0]));
    return new FitResult(
        model(figures, point, false),
        figures.node().has("refit") ? model(figures, point, true) : null,
        described ? chosen.warmStartColumns() : new long[0],
        proof,
        Statistics.NONE);
  }

  /** Computed again, so that the stored gap can be checked. A fit with no bound yet stores 1. */
  private static double relativeGap(Json figures) {
    double bound = figures.number("lowerBound");
    return bound == 0 && figures.number("relativeGap") == 1
        ? 1
        : new Certificate(figures.number("objective"), bound, 0).relativeGap();
  }

  private FitResult tailWithoutModel(Json end) {
    double unknown = Double.NaN;
    Proof proof =
        new Proof(
            Status.INFEASIBLE,
            unknown,
            unknown,
            unknown,
            end.number("smallestResidualNorm"),
            end.number("rho"),
            unknown,
            unknown,
            summary.number("labelNorm"),
            RowVector.of(duals.getOrDefault("tail", new double[0])),
            dualTails.getOrDefault("tail", new double[0]));
    LinearModel none =
        StoredResult.model(
            new TreeMap<>(), new double[chosen.model().outputs()], Terms.Shape.of(chosen.model()));
    return new FitResult(none, null, new long[0], proof, Statistics.NONE);
  }
}

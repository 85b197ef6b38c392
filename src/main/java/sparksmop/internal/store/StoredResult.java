package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.Ties;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.internal.store.folder.WorkArea;

/**
 * One label's model, read back from the folder of a solve or a path.
 *
 * @param covariates the model of the unpenalised columns alone, which a path keeps if it has any
 * @param eventCode what stood for an event in the fit: 1, or 2 where 1 was censored
 * @param classes the negative and the positive one of a logistic model, or a multinomial model's;
 *     otherwise empty
 */
public record StoredResult(
    String label,
    StoragePath report,
    String status,
    LinearModel model,
    @Nullable LinearModel covariates,
    double lambda,
    long[] warmStartColumns,
    Terms terms,
    LossFamily loss,
    LossColumns lossColumns,
    int eventCode,
    List<String> classes) {

  /** The first of {@link #readAll}. */
  public static StoredResult read(StoragePath result, @Nullable String point, boolean refit)
      throws IOException {
    return readAll(result, point, refit).get(0);
  }

  /**
   * Reads each label's model from the folder, or the one that an interrupted --overwrite set aside.
   *
   * @param point of a path: min, 1se or a number; null for the chosen point
   * @param refit whether to take the least-squares coefficients
   */
  public static List<StoredResult> readAll(
      StoragePath result, @Nullable String point, boolean refit) throws IOException {
    StoragePath folder = new WorkArea(result).displaced().orElse(result);
    if (folder.isFile() || !folder.child(Draft.SUMMARY).exists()) {
      throw new InvalidInputException(
          result
              + (folder.exists() ? " has no summary.json, so it" : " does not exist, and")
              + " is no result of solve or path");
    }
    Json summary = Json.readVersioned(folder.child(Draft.SUMMARY));
    String kind = summary.text("kind");
    if (!kind.equals("solve") && !kind.equals("path")) {
      throw new InvalidInputException(folder + " holds no model: it was written by " + kind);
    }
    if (point != null && !kind.equals("path")) {
      throw new InvalidInputException("--point needs the folder of a path, unlike " + folder);
    }
    List<StoredResult> stored = new ArrayList<>();
    if (summary.node().has("labels")) {
      for (JsonNode entry :
          summary.array("labels", part -> part.path("prefix").asText().matches("[\\w-]+"))) {
        Json part = new Json(summary.file(), entry);
        stored.add(read(folder, part, part.text("prefix"), point, refit));
      }
    }
    if (stored.isEmpty()) {
      stored.add(read(folder, summary, "", point, refit));
    }
    if (!summary.equals(Json.read(summary.file()))) {
      throw new IOException(result + " was replaced while it was being read; run again");
    }
    return stored;
  }

  /** How the model's data became numbers. */
  public Encoding encoding() {
    return terms.encoding();
  }

  /** The same for all of a folder's models, each of which remembers only its own columns. */
  public static Encoding encodingOf(List<StoredResult> results) {
    return results.stream().map(StoredResult::encoding).reduce(Encoding::plus).orElseThrow();
  }

  /** The models of these labels, if a folder has them all by name; otherwise all that it has. */
  public static List<StoredResult> inOrderOf(List<String> labels, List<StoredResult> results) {
    if (results.size() < 2) {
      return results;
    }
    List<String> names = results.get(0).encoding().labels().stream().map(Label::name).toList();
    return names.size() == results.size() && names.containsAll(labels)
        ? labels.stream().map(label -> results.get(names.indexOf(label))).toList()
        : results;
  }

  /** The name of each input column that the model uses. */
  public Map<Integer, String> usedColumns() {
    Map<Integer, String> used = new TreeMap<>();
    for (int column : terms.shape().inputs(indices(model, covariates))) {
      used.put(column, terms.inputNames().get(column));
    }
    return used;
  }

  /**
   * A warm start for data whose columns may differ in number and order. Terms are matched by the
   * names of their input columns, and those that the data lacks are dropped.
   *
   * @param lookUp gives the data's column for each name, or -1
   */
  public FitResult startFor(Terms.Shape ofData, Function<List<String>, int[]> lookUp) {
    Terms.Shape shape =
        new Terms.Shape(ofData.inputColumns(), ofData.polyDegree(), model.outputs());
    int[] found = lookUp.apply(List.copyOf(terms.inputNames().values()));
    Map<Integer, Integer> moved = new HashMap<>();
    terms.inputNames().keySet().forEach(column -> moved.put(column, found[moved.size()]));
    LongUnaryOperator renumber =
        term ->
            shape.term(
                Arrays.stream(terms.shape().factors(term))
                    .map(column -> moved.getOrDefault(column, -1))
                    .toArray(),
                (int) (term % shape.outputs()));

    SortedMap<Long, Double> kept = new TreeMap<>();
    long[] indices = model.indices();
    double[] values = model.values();
    for (int i = 0; i < indices.length; i++) {
      kept.put(renumber.applyAsLong(indices[i]), values[i]);
    }
    kept.remove(-1L);
    long[] working =
        LongStream.concat(Arrays.stream(warmStartColumns), Arrays.stream(indices))
            .map(renumber)
            .filter(term -> term >= 0)
            .distinct()
            .sorted()
            .toArray();
    return FitResult.start(model(kept, model.intercepts(), shape), lambda, working);
  }

  private static StoredResult read(
      StoragePath folder, Json summary, String prefix, @Nullable String point, boolean refit)
      throws IOException {
    int number = point == null ? CoefficientTable.ONLY : pointNumber(folder, summary, point);
    Json figures =
        number < 0 ? summary : new Json(summary.file(), summary.node().path("points").get(number));
    if (refit && !figures.node().has("refit")) {
      throw new InvalidInputException(folder + " has no refit; solve again with --refit");
    }
    Json counts = refit ? figures.child("refit") : figures;
    StoragePath table = folder.child(prefix + tableName(number < 0, refit));
    LossFamily loss = loss(summary);
    List<String> classes =
        summary.node().has("classes") ? EncodingJson.texts(summary, "classes") : List.of();
    List<String> outputs = loss.scoresEachClass() ? classes : List.of();
    SortedMap<Long, Double> coefficients =
        CoefficientTable.read(table, number >= 0, outputs).values(number);
    if (coefficients.size() != counts.integer("nonZeros")) {
      throw new InvalidInputException(
          "%s is damaged: it has %s coefficients, but summary.json says %s"
              .formatted(table, coefficients.size(), counts.integer("nonZeros")));
    }

    Json columns = Json.read(folder.child(prefix + ResultFiles.COLUMNS));
    Terms.Shape shape =
        new Terms.Shape(
            columns.integer("inputColumns"),
            columns.integer("polyDegree"),
            Math.max(1, outputs.size()));
    LinearModel model = model(coefficients, intercepts(counts, shape), shape);
    long[] warmStartColumns = columns.longs("workingSet");
    LinearModel covariates = null;
    if (summary.node().has(PathFiles.COVARIATE_MODEL)) {
      covariates =
          model(
              CoefficientTable.read(folder.child(prefix + PathFiles.COVARIATES), false, outputs)
                  .values(CoefficientTable.ONLY),
              intercepts(summary.child(PathFiles.COVARIATE_MODEL), shape),
              shape);
    }
    long[] used =
        LongStream.concat(indices(model, covariates), Arrays.stream(warmStartColumns)).toArray();
    return new StoredResult(
        summary.node().path("label").asText(Label.DEFAULT_NAME),
        folder.child(prefix + ResultFiles.REPORT),
        figures.text("status"),
        model,
        covariates,
        figures.number("lambda"),
        warmStartColumns,
        terms(columns, shape, used).withClasses(classes),
        loss,
        new LossColumns(
            summary.node().path("offset").textValue(),
            summary.node().path("event").textValue(),
            summary.node().path("strata").textValue()),
        summary.node().path("eventCode").asInt(1),
        classes);
  }

  private static LongStream indices(LinearModel model, @Nullable LinearModel covariates) {
    return Stream.of(model, covariates)
        .filter(Objects::nonNull)
        .flatMapToLong(one -> Arrays.stream(one.indices()));
  }

  /** The first release had least squares alone, and did not name it. */
  private static LossFamily loss(Json summary) {
    String name = summary.node().path("loss").asText("squared");
    Ties ties =
        summary.node().at("/settings/ties").asText().equals("breslow") ? Ties.BRESLOW : Ties.EFRON;
    return Stream.of(Loss.values())
        .map(loss -> LossFamily.of(loss, ties))
        .filter(loss -> loss.name().equals(name))
        .findAny()
        .orElseThrow(() -> summary.damaged("it has the loss " + name));
  }

  static String tableName(boolean single, boolean refit) {
    if (single) {
      return refit ? ResultFiles.REFIT : ResultFiles.COEFFICIENTS;
    }
    return refit ? PathFiles.REFIT : PathFiles.COEFFICIENTS;
  }

  private static int pointNumber(StoragePath folder, Json summary, String point) {

    int points = summary.array("points", JsonNode::isObject).size();
    int number = point.matches("\\d{1,9}") ? Integer.parseInt(point) : points;
    if (point.equals("min") || point.equals("1se")) {
      if (!summary.node().has("validation")) {
        throw new InvalidInputException(
            "--point " + point + " needs a path solved with --folds, unlike " + folder);
      }
      String field = point.equals("min") ? "minimum" : "oneStandardError";
      number = summary.child("validation").integer(field);
    }
    if (number >= points) {
      throw new InvalidInputException(
          "--point must be min, 1se or a number below %s, but is %s".formatted(points, point));
    }
    return number;
  }

  private static Terms terms(Json columns, Terms.Shape shape, long[] used) {
    long count = shape.count();
    if (Arrays.stream(used).anyMatch(term -> term < 0 || term >= count)) {
      throw columns.damaged("an index lies outside its " + count + " columns");
    }
    return Terms.read(columns, shape, Arrays.stream(used));
  }

  static double[] intercepts(Json figures, Terms.Shape shape) {
    double[] intercepts = figures.numberOrNumbers("intercept");
    if (intercepts.length != shape.outputs()) {
      throw figures.damaged(
          "it has %s intercepts, not %s".formatted(intercepts.length, shape.outputs()));
    }
    return intercepts;
  }

  static LinearModel model(
      SortedMap<Long, Double> coefficients, double[] intercepts, Terms.Shape shape) {
    return new LinearModel(
        coefficients.keySet().stream().mapToLong(Long::longValue).toArray(),
        coefficients.values().stream().mapToDouble(Double::doubleValue).toArray(),
        intercepts,
        shape.inputColumns(),
        shape.polyDegree());
  }
}

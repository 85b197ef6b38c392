package sparksmop.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static sparksmop.internal.cell.BadValue.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings.Score;
import sparksmop.Status;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;

/**
 * Finds where a folder differs from what its models, its proofs and the data would make a writer
 * put there. A field that the folder lacks, as those of earlier releases may, claims nothing.
 */
public final class FolderCheck {
  /** The fields that describe the run, or are sentences whose wording may change. */
  private static final Set<String> NOT_COMPARED =
      Set.of(
          "fallbacks",
          "passes",
          "rootSteps",
          "newtonSteps",
          "solveSeconds",
          "scanSeconds",
          "explanation",
          "stop",
          "stopReason",
          "reason",
          "warnings");

  /** The figures that are differences of shares, and so have no relative accuracy near 0. */
  private static final Set<String> DIFFERENCES = Set.of("rSquared", "relativeGap", "eta");

  /** The fields of columns.json that map names to values, all of which predict may use. */
  private static final Pattern BY_NAME = Pattern.compile("encoding\\.[\\w.]+");

  private static final double ROUNDING = 1e-12;

  private final double tolerance;
  private final List<String> faults = new ArrayList<>();

  public FolderCheck(double tolerance) {
    this.tolerance = tolerance;
  }

  public List<String> faults() {
    return faults;
  }

  /** Compares some fields of a summary with what they should be. */
  public void fields(Json summary, Map<String, ?> expected) {
    compare(
        Draft.SUMMARY,
        summary.node().path("prefix").asText("").replaceFirst("-$", ""),
        Json.tree(expected),
        summary.node());
  }

  /**
   * Checks one label's files.
   *
   * @param quality the figures of the model that predict takes, as measured on the data
   * @param names null to check the numbers alone
   * @return the label's status
   */
  public Status label(
      StoredProof stored,
      Map<String, Object> quality,
      int folds,
      Score score,
      @Nullable ColumnNames names)
      throws IOException {
    Json summary = stored.summary();
    fields(summary, names == null ? withoutNames(quality) : quality);
    require(
        summary.node().has("classes") == quality.containsKey("classes")
            && stored.chosen().loss().name().equals(quality.get("loss")),
        "%s and the loss disagree on whether the label has classes",
        Draft.SUMMARY);
    for (String column : List.of("offset", "event", "eventCode", "strata")) {
      require(
          summary.node().has(column) == quality.containsKey(column)
              || (names == null && column.equals("eventCode")),
          "%s and the data disagree on whether there is a field %s",
          Draft.SUMMARY,
          column);
    }
    FitResult described;
    Status status;
    List<FitResult> points = List.of();
    if (stored.isPath()) {
      PathResult path = stored.path(folds, score);
      points = path.results();
      described = points(stored, path);
      status = PathFiles.status(path);
    } else {
      described = stored.solution();
      status = described.status();
      fields(summary, ResultFiles.figures(described));
    }
    sameModel(stored, described.coefficients(), false);
    if (described.refitted() != null) {
      sameModel(stored, described.refitted(), true);
    }
    if (names != null) {
      namedFiles(stored, points, described, names);
    }
    return status;
  }

  private static Map<String, Object> withoutNames(Map<String, Object> quality) {
    Map<String, Object> numbers = new HashMap<>(quality);
    numbers
        .keySet()
        .removeAll(List.of("label", "classes", "offset", "event", "eventCode", "strata"));
    return numbers;
  }

  private void namedFiles(
      StoredProof stored, List<FitResult> points, FitResult described, ColumnNames names)
      throws IOException {
    Terms terms = columns(stored, names);
    StoragePath variants = stored.file(VariantTable.FILE);
    require(
        !variants.exists() || VariantTable.holds(variants, points, described.coefficients(), terms),
        "%s does not hold the model's variants",
        variants.name());
    for (Map.Entry<String, String> file :
        names.exportEachOutput(described.coefficients()).files().entrySet()) {
      StoragePath written = stored.file(file.getKey());
      require(
          !written.exists() || new String(written.read(), UTF_8).equals(file.getValue()),
          "%s does not hold the model",
          written.name());
    }
  }

  /** Checks the baseline hazard, if the model has one. */
  public void baseline(StoragePath folder, FitQuality quality) throws IOException {
    Optional<Baseline> expected = quality.baseline();
    require(
        expected.isEmpty() || BaselineTable.holds(folder, expected.get(), tolerance),
        "%s does not hold the model's baseline hazard",
        BaselineTable.FILE);
  }

  /** Checks what follows from a path's points, and returns the chosen one. */
  private FitResult points(StoredProof stored, PathResult path) throws IOException {
    FitResult chosen = PathFiles.chosen(path);
    fields(stored.summary(), PathFiles.summary(path, chosen));
    List<Map<String, Object>> points =
        IntStream.range(0, path.results().size())
            .mapToObj(i -> PathFiles.figures(path, i))
            .toList();
    fields(stored.summary(), Map.of("points", points));
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    StoredCsv.forEachRow(
        stored.file("points.csv"),
        row -> {
          ObjectNode cells = rows.addObject();
          row.getFieldsAsMap()
              .forEach(
                  (title, cell) ->
                      cells.set(
                          title,
                          title.equals("status")
                              ? Json.tree(cell)
                              : Json.tree(Double.valueOf(cell))));
        });
    compare(stored.file("points.csv").name(), "points", Json.tree(points), rows);
    return chosen;
  }

  private void sameModel(StoredProof stored, LinearModel expected, boolean refit)
      throws IOException {
    LinearModel found = stored.model(stored.summary(), CoefficientTable.ONLY, refit);
    double[] values = found.values();
    double[] wanted = expected.values();
    require(
        Arrays.equals(found.indices(), expected.indices())
            && IntStream.range(0, values.length).allMatch(j -> isNear(wanted[j], values[j], 0)),
        "%s is not the model of the chosen point",
        stored.file(StoredResult.tableName(true, refit)).name());
  }

  /** Checks the names and the encoding that predict uses, and returns the right ones. */
  private Terms columns(StoredProof stored, ColumnNames names) throws IOException {
    Json columns = Json.read(stored.file(ResultFiles.COLUMNS));
    Terms.Shape shape = Terms.Shape.of(stored.chosen().model());
    LongStream listed =
        stored.tables().stream()
            .flatMap(table -> table.nameCells().keySet().stream())
            .mapToLong(id -> id);
    Terms terms =
        Terms.of(
                shape,
                LongStream.concat(listed, Arrays.stream(stored.chosen().warmStartColumns())),
                names)
            .withClasses(stored.chosen().classes());
    require(
        columns.node().has("encoding")
            || stored.summary().node().path("formatVersion").asInt() == 1,
        "%s lacks its encoding",
        columns.file().name());
    ObjectNode expected = terms.toJson();
    compare(columns.file().name(), "", expected, columns.node());
    for (CoefficientTable table : stored.tables()) {
      table
          .nameCells()
          .forEach(
              (index, cells) ->
                  cells.forEach(
                      cell ->
                          require(
                              cell.equals(Draft.textCell(terms.name(index)))
                                  || cell.equals(terms.name(index)),
                              "%s calls column %s %s, but it is %s",
                              table.file().name(),
                              index / shape.outputs(),
                              quote(cell),
                              quote(terms.name(index)))));
    }
    return terms;
  }

  private void compare(String file, String place, JsonNode expected, JsonNode found) {
    String field = place.substring(place.lastIndexOf('.') + 1);
    if (expected.isObject() && found.isObject()) {
      for (Map.Entry<String, JsonNode> entry : expected.properties()) {
        String name = entry.getKey();
        if (BY_NAME.matcher(place).matches() || (found.has(name) && !NOT_COMPARED.contains(name))) {
          compare(
              file,
              place.isEmpty() ? name : place + "." + name,
              entry.getValue(),
              found.path(name));
        }
      }
    } else if (expected.path(0).isObject() && expected.size() == found.size()) {
      for (int i = 0; i < expected.size(); i++) {
        compare(file, place + "[" + i + "]", expected.get(i), found.path(i));
      }
    } else {
      boolean numbers = expected.isNumber() && (found.isNumber() || found.isNull());
      boolean same =
          numbers
              ? isNear(
                  expected.asDouble(),
                  found.asDouble(Double.NaN),
                  DIFFERENCES.contains(field) ? 1 : 0)
              : expected.equals(found);
      require(same, "%s gives %s as %s, but it is %s", file, place, shown(found), shown(expected));
    }
  }

  /** JSON has one value for all that is not finite. */
  private boolean isNear(double expected, double found, double leastScale) {
    return Double.isFinite(expected)
        ? Math.abs(expected - found) <= tolerance * Math.abs(expected) + ROUNDING * leastScale
        : !Double.isFinite(found);
  }

  private static String shown(JsonNode value) {
    return value.isMissingNode() ? "nothing" : StringUtils.abbreviate(value.toString(), 80);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a runtime dependency.
  private void require(boolean holds, String fault, Object... values) {
    if (!holds) {
      faults.add(fault.formatted(values));
    }
  }
}

package sparksmop.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.report.Report;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;

/** Writes the folder of a solve, and the files that a path's folder has in common with it. */
public final class ResultFiles {
  static final String COEFFICIENTS = "coefficients.csv";
  static final String REFIT = "refit.csv";
  static final String REPORT = "report.html";
  static final String COLUMNS = "columns.json";

  private ResultFiles() {}

  /** The names that {@link #write} needs for these results. */
  public static Terms terms(List<FitResult> results, ColumnNames names) {
    return Terms.of(Terms.Shape.of(results.get(0).coefficients()), used(results), names);
  }

  /** The same for columns of plain numbers. */
  public static Terms terms(List<FitResult> results, Function<int[], List<String>> lookUp) {
    return Terms.of(Terms.Shape.of(results.get(0).coefficients()), used(results), lookUp);
  }

  private static LongStream used(List<FitResult> results) {
    return results.stream()
        .flatMap(
            result ->
                List.of(
                    result.coefficients().indices(),
                    result.refit().orElse(result.coefficients()).indices(),
                    result.warmStartColumns())
                    .stream())
        .flatMapToLong(Arrays::stream);
  }

  public static void write(Draft draft, FitResult result, @Nullable FitQuality quality, Terms terms)
      throws IOException {
    draft.summarise(figures(result));
    model(draft, result, terms);
    VariantTable.write(draft, List.of(), result.coefficients(), terms);
    duals(draft, List.of("value"), List.of(result));
    draft.table(
        "history.csv",
        List.of("pass,lambda,residualNorm,rho,relativeGap,workingSet,nonZeros,seconds".split(",")),
        rows -> result.statistics().historyRows().forEach(rows));
    report(draft, Report.of(result, quality, terms::name, terms.sites()));
  }

  /** Writes a table of index, name and value. */
  public static void coefficients(Draft draft, String file, LinearModel model, Terms terms)
      throws IOException {
    draft.table(file, header(List.of(), terms), rows -> rows(model, terms::cells, List.of(), rows));
  }

  /** The titles of {@link #rows}. */
  static List<String> header(List<String> leading, Terms terms) {
    return Stream.of(leading, terms.titles(), List.of("value")).flatMap(List::stream).toList();
  }

  /** A status as files and the console spell it. */
  public static String word(Status status) {
    return status.name().toLowerCase(Locale.ROOT);
  }

  /** The figures that the labels of a multi-task problem share. */
  public static Map<String, Object> jointFigures(FitResult result) {
    Map<String, Object> figures = figures(result);
    figures.keySet().removeAll(List.of("status", "intercept", "nonZeros", "refit"));
    return figures;
  }

  static Map<String, Object> figures(FitResult result) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("status", word(result.status()));
    figures.put("explanation", Explanation.distance(result));
    figures.put("objective", result.objective());
    figures.put("lowerBound", result.lowerBound());
    figures.put("relativeGap", result.relativeGap());
    figures.put("residualNorm", result.residualNorm());
    result.smallestResidualNorm().ifPresent(norm -> figures.put("smallestResidualNorm", norm));
    figures.put("rho", result.rho());
    figures.put("rhoRatio", result.rhoRatio());
    figures.put("eta", result.eta());
    figures.put("labelNorm", result.proof().labelNorm());
    figures.put("lambda", result.lambda());
    figures.put("lambdaMax", result.lambdaMax());
    figures.put("intercept", intercept(result.coefficients()));
    figures.put("nonZeros", result.coefficients().nonZeros());
    result
        .refit()
        .ifPresent(
            refit ->
                figures.put(
                    "refit", Map.of("intercept", refit.intercept(), "nonZeros", refit.nonZeros())));
    result.solver().ifPresent(word -> figures.put("solver", word));
    figures.put("fallbacks", result.statistics().fallbacks());
    figures.put("passes", result.passes());
    figures.put("rootSteps", result.statistics().rootSteps());
    figures.put("newtonSteps", result.statistics().newtonSteps());
    figures.put("solveSeconds", result.solveSeconds());
    figures.put("scanSeconds", result.statistics().scanSeconds());
    return figures;
  }

  /** A number, or a list of one for each output. */
  public static Object intercept(LinearModel model) {
    return model.outputs() == 1 ? model.intercept() : model.intercepts();
  }

  /** What predict and a warm start read. */
  static void model(Draft draft, FitResult result, Terms terms) throws IOException {
    coefficients(draft, COEFFICIENTS, result.coefficients(), terms);
    if (result.refitted() != null) {
      coefficients(draft, REFIT, result.refitted(), terms);
    }
    ObjectNode columns = terms.toJson();
    columns.set("workingSet", Json.tree(result.warmStartColumns()));
    draft.json(COLUMNS, columns);
  }

  /** A row for each coefficient, after the given leading cells. */
  static void rows(
      LinearModel model,
      LongFunction<List<String>> termCells,
      List<?> leading,
      Consumer<List<?>> rows) {
    long[] indices = model.indices();
    double[] values = model.values();
    for (int i = 0; i < indices.length; i++) {
      List<Object> row = new ArrayList<>(leading);
      row.addAll(termCells.apply(indices[i]));
      row.add(values[i]);
      rows.accept(row);
    }
  }

  /** A column for each result's dual vector, and its further digits where any has them. */
  static void duals(Draft draft, List<String> titles, List<FitResult> results) throws IOException {
    List<double[]> duals = results.stream().map(FitResult::dual).toList();
    vectors(draft, "dual.csv", titles, duals);
    if (results.stream().anyMatch(result -> result.dualTail().length > 0)) {
      int rows = duals.get(0).length;
      List<double[]> tails =
          results.stream().map(result -> Arrays.copyOf(result.dualTail(), rows)).toList();
      vectors(draft, "dual-tail.csv", titles, tails);
    }
  }

  private static void vectors(Draft draft, String file, List<String> titles, List<double[]> vectors)
      throws IOException {
    List<String> header = new ArrayList<>(List.of("row"));
    header.addAll(titles);
    draft.table(
        file,
        header,
        rows -> {
          for (int row = 0; row < vectors.get(0).length; row++) {
            List<Object> cells = new ArrayList<>(List.of(row));
            for (double[] vector : vectors) {
              cells.add(vector[row]);
            }
            rows.accept(cells);
          }
        });
  }

  static void report(Draft draft, String html) throws IOException {
    draft.file(REPORT, out -> out.write(html.getBytes(UTF_8)));
  }
}

package sparksmop.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.report.Report;
import sparksmop.internal.store.folder.Draft;

/** Writes the folder of a path: that of its chosen point, with every point beside it. */
public final class PathFiles {
  static final String COEFFICIENTS = "path-coefficients.csv";
  static final String REFIT = "path-refit.csv";

  static final String L1_RATIO = "l1Ratio";
  static final String COVARIATES = "covariates.csv";
  static final String COVARIATE_MODEL = "covariateModel";
  static final String SCORE_STANDARD_ERROR = "validationScoreStandardError";

  private static final List<String> POINT_COLUMNS =
      List.of(
          "point",
          "status",
          "rho",
          "lambda",
          "residualNorm",
          "objective",
          "lowerBound",
          "relativeGap",
          "nonZeros",
          "intercept");

  private PathFiles() {}

  /** Infeasible only where no point was reached: a tail that is out of reach just ends a path. */
  public static Status status(PathResult path) {
    if (path.results().isEmpty()) {
      return path.tail() == null ? Status.NOT_CONVERGED : Status.INFEASIBLE;
    }
    boolean solved = path.results().stream().allMatch(point -> point.status() == Status.OPTIMAL);
    return solved && path.stop() != Stop.LIMIT ? Status.OPTIMAL : Status.NOT_CONVERGED;
  }

  /** The point that validation chose, or else the last; -1 where there is none. */
  public static int chosenPoint(PathResult path) {
    return path.validation().map(Validation::minimum).orElse(path.results().size() - 1);
  }

  /** The points, and then the infeasible tail if there is one. */
  public static List<FitResult> withTail(PathResult path) {
    List<FitResult> all = new ArrayList<>(path.results());
    if (path.tail() != null) {
      all.add(path.tail());
    }
    return all;
  }

  /** The chosen point, or the tail of a path that has none. */
  public static FitResult chosen(PathResult path) {
    return withTail(path).get(Math.max(0, chosenPoint(path)));
  }

  /** The summary's fields on the path as a whole, which one with no point has too. */
  public static Map<String, Object> ending(PathResult path) {
    Map<String, Object> ending =
        new LinkedHashMap<>(Map.of("status", ResultFiles.word(status(path))));
    ending.put("stop", path.stop().name().toLowerCase(Locale.ROOT));
    ending.put("stopReason", path.stopReason());
    ending.put("warnings", path.warnings());
    ending.put("fallbacks", path.fallbacks());
    ending.put("passes", path.passes());
    ending.put("solveSeconds", path.solveSeconds());
    return ending;
  }

  /**
   * Writes a path that has a point or a tail.
   *
   * @param everyDual whether all points keep their dual vectors, or only the chosen ones. A number
   *     for each row and point would be most of the folder.
   */
  public static void write(
      Draft draft, PathResult path, FitQuality quality, Terms terms, boolean everyDual)
      throws IOException {
    List<FitResult> all = withTail(path);
    FitResult chosen = chosen(path);
    List<Map<String, Object>> points =
        IntStream.range(0, path.results().size()).mapToObj(i -> figures(path, i)).toList();
    draft.summarise(summary(path, chosen));
    quality
        .comparisons()
        .forEach((rival, comparison) -> draft.summarise(Map.of(rival.key(), comparison.byName())));
    if (path.chosenL1Ratio().isPresent()) {
      draft.summarise(Map.of(L1_RATIO, path.chosenL1Ratio().get()));
      draft.summarise(Map.of("l1RatioTrials", path.l1RatioTrials()));
    }
    draft.summarise(Map.of("points", points));
    ResultFiles.model(draft, chosen, terms);
    LinearModel covariates = path.alternatives().covariatesOnAllRows();
    if (covariates != null) {
      ResultFiles.coefficients(draft, COVARIATES, covariates, terms);
      draft.summarise(
          Map.of(COVARIATE_MODEL, Map.of("intercept", ResultFiles.intercept(covariates))));
    }
    VariantTable.write(draft, path.results(), chosen.coefficients(), terms);

    List<String> header = new ArrayList<>(POINT_COLUMNS);
    if (chosen.coefficients().outputs() > 1) {
      header.remove("intercept");
    }
    header.addAll(validationFigures(path, 0).keySet());
    header.add("rhoRatio");
    draft.table(
        "points.csv",
        header,
        rows -> points.forEach(point -> rows.accept(header.stream().map(point::get).toList())));
    everyModel(draft, COEFFICIENTS, path, FitResult::coefficients, terms);
    if (chosen.refitted() != null) {
      everyModel(draft, REFIT, path, FitResult::refitted, terms);
    }
    int simplest = path.validation().map(Validation::oneStandardError).orElse(-1);
    List<Integer> kept =
        IntStream.range(0, all.size())
            .filter(i -> everyDual || i == chosenPoint(path) || i == simplest || i == points.size())
            .boxed()
            .toList();
    ResultFiles.duals(
        draft,
        kept.stream().map(i -> i < points.size() ? "point" + i : "tail").toList(),
        kept.stream().map(all::get).toList());
    ResultFiles.report(draft, Report.of(path, quality, terms::name, terms.sites()));
  }

  static Map<String, Object> summary(PathResult path, FitResult chosen) {
    Map<String, Object> summary = validationFigures(path, chosenPoint(path));
    summary.putAll(ResultFiles.figures(chosen));
    summary.keySet().removeAll(List.of("rootSteps", "newtonSteps", "scanSeconds"));
    summary.putAll(ending(path));
    if (chosenPoint(path) >= 0) {
      summary.put("chosenPoint", chosenPoint(path));
    }
    Validation validation = path.validated();
    if (validation != null) {
      Map<String, Object> choices = new LinkedHashMap<>();
      choices.put("folds", validation.folds());
      choices.put("minimum", validation.minimum());
      choices.put("oneStandardError", validation.oneStandardError());
      if (!Double.isNaN(path.foldTolerance())) {
        choices.put("tolerance", path.foldTolerance());
      }
      summary.put("validation", choices);
    }
    FitResult tail = path.tail();
    if (tail != null) {
      Map<String, Object> end = new LinkedHashMap<>();
      end.put("reason", path.stopReason());
      end.put("rho", tail.rho());
      end.put("smallestResidualNorm", tail.residualNorm());
      summary.put("infeasibleTail", end);
    }
    return summary;
  }

  static Map<String, Object> figures(PathResult path, int point) {
    Map<String, Object> figures = new LinkedHashMap<>(Map.of("point", point));
    figures.putAll(ResultFiles.figures(path.results().get(point)));
    figures
        .keySet()
        .removeIf(name -> !POINT_COLUMNS.contains(name) && !name.matches("refit|rhoRatio|solver"));
    figures.putAll(validationFigures(path, point));
    return figures;
  }

  private static Map<String, Object> validationFigures(PathResult path, int point) {
    Map<String, Object> figures = new LinkedHashMap<>();
    Validation validation = path.validated();
    if (validation != null) {
      figures.put("validationError", validation.meanSquaredErrors().get(point));
      figures.put("validationStandardError", validation.standardErrors().get(point));
      Metric.further(validation)
          .forEach((metric, values) -> figures.put(metric.validationKey(), values.get(point)));
      if (validation.score() != Score.ERROR) {
        figures.put(SCORE_STANDARD_ERROR, validation.scoreStandardErrors().get(point));
      }
    }
    return figures;
  }

  private static void everyModel(
      Draft draft,
      String file,
      PathResult path,
      Function<FitResult, @Nullable LinearModel> modelOf,
      Terms terms)
      throws IOException {
    // A name recurs at many points, and guarding it against spreadsheets is most of the work.
    Map<Long, List<String>> cells = new HashMap<>();
    draft.table(
        file,
        ResultFiles.header(List.of("point"), terms),
        rows -> {
          for (int point = 0; point < path.results().size(); point++) {
            LinearModel model = modelOf.apply(path.results().get(point));
            if (model != null) {
              ResultFiles.rows(
                  model, term -> cells.computeIfAbsent(term, terms::cells), List.of(point), rows);
            }
          }
        });
  }
}

package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.brief;
import static sparksmop.internal.report.NumberText.count;
import static sparksmop.internal.report.NumberText.precise;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.validation.SplitScores;
import sparksmop.internal.report.Page.Figure;

/**
 * A result as one HTML page that needs no network and no other file. The quality of the fit comes
 * first and the proof last, unless there is something to warn of.
 *
 * <p>Only the columns shown are looked up in {@code names}. The quality is null where the data is
 * no longer at hand. Only the columns of genotypes have {@code sites}.
 */
public final class Report {
  private Report() {}

  public static String of(
      FitResult result,
      @Nullable FitQuality quality,
      LongFunction<String> names,
      Map<Long, Site> sites) {
    ModelSections model = new ModelSections(result, quality, names, sites);
    Verdict verdict = Verdict.of(result);
    Page page = model.page("The rho ratio is " + ratio(result) + ".");
    warn(page, verdict);
    page.figures(model.qualityFigures());
    page.charts(model.qualityCharts());
    model.effects(page);
    prove(page, verdict, model.proofFigures(), result.passes(), result.solveSeconds());
    if (result.history().size() > 1) {
      page.charts(
          List.of(FitCharts.accuracy(result.history()), FitCharts.workingSet(result.history())));
    }
    return page.html();
  }

  /** The quality is that of the point with the least validation error, or else of the last. */
  public static String of(
      PathResult path, FitQuality quality, LongFunction<String> names, Map<Long, Site> sites) {
    int shown = path.validation().map(Validation::minimum).orElse(path.results().size() - 1);
    return of(path, shown, quality.loss(), quality, names, sites);
  }

  /** The quality is that of the point shown. */
  public static String of(
      PathResult path,
      int shown,
      LossFamily loss,
      @Nullable FitQuality quality,
      LongFunction<String> names,
      Map<Long, Site> sites) {
    if (path.results().isEmpty()) {
      Page page = new Page("No model", "The path has no point.");
      page.verdict(Verdict.ofEmpty(path));
      return page.html();
    }
    FitResult result = path.results().get(shown);
    ModelSections model = new ModelSections(result, quality, names, sites);
    PathCharts plots = new PathCharts(path.results(), shown);
    Verdict verdict = Verdict.of(path, result);
    Validation validation = path.validated();
    String measure = loss.errorName();

    List<Figure> figures = new ArrayList<>(model.testFigures());
    List<Chart> charts = new ArrayList<>();
    if (validation != null) {
      figures.addAll(model.validationFigures(loss, validation, shown));
      charts.add(plots.validation(validation, measure));
    }
    figures.addAll(model.qualityFigures());
    charts.addAll(model.qualityCharts());

    Page page = model.page(howChosen(path, shown, model.split()));
    warn(page, verdict);
    page.figures(figures);
    page.charts(charts);
    model.comparisons(page);
    l1Ratios(page, path, loss);
    model.effects(page);
    page.section("The path", "A rho ratio of 1 is the empty model, and 0 is an exact fit.");
    page.charts(
        result.coefficients().nonZeros() == 0
            ? List.of(plots.size())
            : List.of(plots.effects(new Effects(quality), model::title), plots.size()));
    prove(page, verdict, model.proofFigures(), path.passes(), path.solveSeconds());
    pointTable(page, path, measure);
    return page.html();
  }

  private static void warn(Page page, Verdict verdict) {
    if (verdict.status() != Status.OPTIMAL) {
      page.verdict(verdict);
    }
  }

  private static void prove(
      Page page, Verdict verdict, List<Figure> figures, int passes, double seconds) {
    page.section(
        "The proof",
        "The objective is the value minimised, and rho the longest residual allowed. Solving took %s s and %s over all columns."
            .formatted(brief(seconds), count(passes, "pass", "passes")));
    if (verdict.status() == Status.OPTIMAL) {
      page.verdict(verdict);
    }
    page.figures(figures);
  }

  private static String howChosen(PathResult path, int shown, @Nullable SplitScores split) {
    Validation validation = path.validated();
    String ratio = ratio(path.results().get(shown));
    if (validation == null) {
      return "This is the path's last point, at rho ratio %s; no validation chose it."
          .formatted(ratio);
    }
    String least = ratio(path.results().get(validation.minimum()));
    String best =
        split == null
            ? "On the held-out rows of %s, rho ratio %s predicts best."
                .formatted(count(validation.folds(), "fold", "folds"), least)
            : "%sFitted to the %s alone, the point at rho ratio %s predicts the %s best."
                .formatted(
                    split.testRows() == 0
                        ? ""
                        : "It is scored on "
                            + count(split.testRows(), "test row", "test rows")
                            + ". ",
                    count(split.trainRows(), "train row", "train rows"),
                    least,
                    count(split.validationRows(), "validation row", "validation rows"));
    best +=
        Metric.of(validation.score())
            .map(metric -> " That is by the " + metric.title() + ".")
            .orElse("");
    FitResult simplest = path.results().get(validation.oneStandardError());
    if (validation.oneStandardError() == validation.minimum()) {
      return best;
    }
    return "%s %s, with %s, is within one standard error of it."
        .formatted(
            best,
            shown == validation.minimum() ? "Ratio " + ratio(simplest) : "This model",
            count(simplest.coefficients().columns().length, "column", "columns"));
  }

  private static void l1Ratios(Page page, PathResult path, LossFamily loss) {
    if (path.chosenL1Ratio().isPresent()) {
      page.foldedTable(
          "The l1 ratio %s validates best".formatted(path.chosenL1Ratio().get()),
          true,
          List.of(
              "l1 ratio",
              "Non-zeros",
              "Held-out " + Metric.title(path.score(), loss),
              "Standard error"),
          path.l1RatioTrials().stream()
              .map(
                  trial ->
                      List.of(
                          precise(trial.l1Ratio()),
                          count(trial.nonZeros()),
                          precise(trial.score()),
                          brief(trial.standardError())))
              .toList());
    }
  }

  private static void pointTable(Page page, PathResult path, String measure) {
    List<String> header =
        new ArrayList<>(List.of("Point", "rho ratio", "rho", "lambda", "Columns", "Status"));
    path.validation().ifPresent(validation -> header.add(measure + ", held-out rows"));
    List<List<String>> rows = new ArrayList<>();
    for (FitResult point : path.results()) {
      List<String> row =
          new ArrayList<>(
              List.of(
                  Integer.toString(rows.size()),
                  precise(point.rhoRatio()),
                  precise(point.rho()),
                  brief(point.lambda()),
                  count(point.coefficients().columns().length),
                  Verdict.word(point.status())));
      path.validation().ifPresent(v -> row.add(precise(v.meanSquaredErrors().get(rows.size()))));
      rows.add(row);
    }
    page.foldedTable("Every point", false, header, rows);
  }

  private static String ratio(FitResult point) {
    return brief(point.rhoRatio());
  }
}

package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.brief;
import static sparksmop.internal.report.NumberText.count;
import static sparksmop.internal.report.NumberText.precise;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.Coefficients;
import sparksmop.Penalty;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.SplitScores;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.report.Page.Figure;

/** The parts of a page that describe one model, whether it stands alone or on a path. */
record ModelSections(
    FitResult result,
    @Nullable FitQuality quality,
    LongFunction<String> names,
    Map<Long, Site> sites) {
  /** About half a screen; the result has them all. */
  private static final int LARGEST_SHOWN = 20;

  private static final String OF_REFIT = " Figures on the fitted rows are those of the refit.";

  private static final String OF_ALL_LABELS = " The ratio and the proof cover all labels together.";

  /** Starts the page. */
  Page page(String howChosen) {
    String chosen = count(result.coefficients().nonZeros());
    if (quality == null) {
      return new Page("A model of " + chosen + " columns", howChosen);
    }
    return new Page(
        "%s, from %s of %s"
            .formatted(quality.label(), chosen, count(quality.columns(), "column", "columns")),
        "%s regression with the %s penalty, on %s.%s %s%s%s"
            .formatted(
                quality.loss().modelName(),
                name(quality.penalty()),
                count(quality.rows(), "row", "rows"),
                quality.positiveClass() == null
                    ? ""
                    : " The positive class is " + quality.positiveClass() + ".",
                howChosen,
                quality.isJoint() ? OF_ALL_LABELS : "",
                quality.model().equals(result.refitted()) ? OF_REFIT : ""));
  }

  private static String name(Penalty.Kind penalty) {
    return switch (penalty) {
      case L1 -> "lasso";
      case SLOPE_LINEAR, SLOPE_BH, SLOPE_OSCAR, SLOPE_GIVEN -> "SLOPE";
      case GROUP -> "group lasso";
      case SPARSE_GROUP -> "sparse group lasso";
      case ELASTIC_NET -> "elastic net";
      case FUSED -> "fused lasso";
      case MULTI_TASK -> "multi-task";
    };
  }

  @Nullable SplitScores split() {
    return quality == null ? null : quality.split();
  }

  List<Figure> testFigures() {
    SplitScores split = split();
    return figures(split == null ? Metrics.NONE : split.test(), ", test rows");
  }

  List<Figure> validationFigures(LossFamily loss, Validation validation, int point) {
    String rows =
        (split() == null ? ", held-out rows" : ", validation rows")
            + (quality != null && quality.isJoint() ? " of all labels" : "");
    return figures(
        quality == null
            ? loss.validated(validation, point, Double.NaN)
            : quality.validated(validation, point),
        rows);
  }

  private static List<Figure> figures(Metrics metrics, String rows) {
    List<Figure> figures = new ArrayList<>();
    metrics
        .figures()
        .forEach(
            (metric, value) -> {
              String title = StringUtils.capitalize(metric.title()).replace(" squared", "²");
              figures.add(
                  new Figure(
                      title + rows, metric.isShare() ? NumberText.share(value) : brief(value)));
            });
    return figures;
  }

  List<Figure> qualityFigures() {
    List<Figure> figures =
        figures(quality == null ? Metrics.NONE : quality.metrics(), ", fitted rows");
    figures.add(new Figure("Columns chosen", count(result.coefficients().nonZeros())));
    return figures;
  }

  List<Chart> qualityCharts() {
    if (quality == null) {
      return List.of();
    }
    Chart fit = FitCharts.fittedAgainstObserved(quality);
    return quality.penalty() == Penalty.Kind.FUSED
        ? List.of(fit, FitCharts.inColumnOrder(quality))
        : List.of(fit);
  }

  void effects(Page page) {
    effects(page, "Largest effects", result.coefficients());
    page.charts(GenomeChart.of(new Effects(quality).rank(result.coefficients()), sites, names));
    result.refit().ifPresent(refit -> effects(page, "Least-squares refit", refit));
  }

  List<Figure> proofFigures() {
    Figure residual =
        new Figure(
            quality == null || quality.loss().isLeastSquares()
                ? "Residual norm"
                : "Root of the deviance",
            precise(result.residualNorm()));
    Figure rho = new Figure("rho", precise(result.rho()));
    if (result.status() == Status.INFEASIBLE) {
      return List.of(residual, rho);
    }
    return List.of(
        new Figure("Objective", precise(result.objective())),
        new Figure("Lower bound", precise(Explanation.shownBound(result))),
        residual,
        rho,
        new Figure("lambda", precise(result.lambda())));
  }

  private void effects(Page page, String title, Coefficients model) {
    Effects effects = new Effects(quality);
    List<Page.Bar> largest =
        effects.rank(model).stream()
            .limit(LARGEST_SHOWN)
            .map(
                term -> new Page.Bar(names.apply(term.column()), term.coefficient(), term.effect()))
            .toList();
    String shown =
        largest.isEmpty()
            ? "No column is chosen."
            : "%s of %s. %s"
                .formatted(largest.size(), count(model.nonZeros()), effects.definition());
    String intercept =
        model.intercept() == 0 ? "" : " The intercept is " + precise(model.intercept()) + ".";
    page.section(title, shown + intercept);
    page.bars(largest);
  }
}

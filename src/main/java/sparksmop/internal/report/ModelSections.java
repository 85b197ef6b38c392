package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.brief;
import static sparksmop.internal.report.NumberText.count;
import static sparksmop.internal.report.NumberText.precise;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.Penalty;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.model.validation.HeldOutQuality.Rival;
import sparksmop.internal.model.validation.SplitScores;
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

  /** Classes share those places, but each gets this many. */
  private static final int FEWEST_SHOWN = 8;

  private static final String OF_REFIT = " Figures on the fitted rows are those of the refit.";

  private static final String OF_ALL_LABELS = " The ratio and the proof cover all labels together.";

  /** Starts the page. */
  Page page(String howChosen) {
    String chosen = count(result.coefficients().columns().length);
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
                quality.classNames().isEmpty() || outputs() > 1
                    ? ""
                    : " The positive class is " + quality.className(1) + ".",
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

  /** How the model compares with its rivals on the held-out rows. */
  void comparisons(Page page) {
    (quality == null ? Map.<Rival, Comparison>of() : quality.comparisons())
        .forEach(
            (rival, comparison) -> {
              page.section(
                  "Beside the " + rival.title(),
                  "On the same held-out rows, the penalised model's " + comparison.verdict() + ".");
              page.figures(figures(comparison.other(), ", " + rival.title()));
            });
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
    figures.add(new Figure("Columns chosen", count(result.coefficients().columns().length)));
    return figures;
  }

  List<Chart> qualityCharts() {
    if (quality == null) {
      return List.of();
    }
    List<Chart> charts = new ArrayList<>(FitCharts.ofFit(quality));
    if (quality.penalty() == Penalty.Kind.FUSED) {
      charts.add(FitCharts.inColumnOrder(quality));
    }
    return charts;
  }

  void effects(Page page) {
    if (quality != null && outputs() > 1) {
      ClassSections.confusion(page, quality);
    }
    effects(page, "Largest effects", result.coefficients());
    page.charts(
        GenomeChart.of(new Effects(quality).rank(result.coefficients()), sites, this::title));
    if (result.refitted() != null) {
      effects(page, "Least-squares refit", result.refitted());
    }
  }

  /** A coefficient's column, and its class if each has its own. */
  String title(long term) {
    return names.apply(term) + forClass(result.coefficients().outputOf(term));
  }

  private String forClass(int output) {
    return outputs() == 1
        ? ""
        : " for " + (quality == null ? "class number " + output : quality.className(output));
  }

  private int outputs() {
    return result.coefficients().outputs();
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

  private void effects(Page page, String title, LinearModel model) {
    Effects effects = new Effects(quality);
    Map<Integer, List<Effects.Ranked>> byOutput =
        effects.rank(model).stream()
            .collect(Collectors.groupingBy(term -> model.outputOf(term.column())));
    for (int k = 0; k < outputs(); k++) {
      Map<Boolean, List<Effects.Ranked>> byKind =
          byOutput.getOrDefault(k, List.of()).stream()
              .collect(
                  Collectors.partitioningBy(
                      term -> quality != null && quality.isPhrase(term.column())));
      List<Effects.Ranked> phrases = byKind.getOrDefault(true, List.of());
      List<Effects.Ranked> own = byKind.getOrDefault(false, List.of());
      List<Page.Bar> largest = bars(own);
      String shown =
          largest.isEmpty()
              ? (phrases.isEmpty()
                  ? "No column is chosen."
                  : "Only phrases are chosen. " + effects.definition())
              : "%s of %s. %s"
                  .formatted(largest.size(), count(own.size()), k == 0 ? effects.definition() : "")
                  .strip();
      double intercept = model.intercepts()[k];
      page.section(
          title + forClass(k),
          shown + (intercept == 0 ? "" : " The intercept is " + precise(intercept) + "."));
      page.bars(largest);
      phrases(page, "Phrases that raise the prediction" + forClass(k), phrases, 1);
      phrases(page, "Phrases that lower the prediction" + forClass(k), phrases, -1);
    }
  }

  private void phrases(Page page, String title, List<Effects.Ranked> all, int sign) {
    List<Effects.Ranked> own = all.stream().filter(term -> sign * term.coefficient() > 0).toList();
    if (!own.isEmpty()) {
      List<Page.Bar> strongest = bars(own);
      page.section(title, "%s of %s.".formatted(strongest.size(), count(own.size())));
      page.bars(strongest);
    }
  }

  /** The first of these. */
  private List<Page.Bar> bars(List<Effects.Ranked> ranked) {
    return ranked.stream()
        .limit(Math.max(FEWEST_SHOWN, LARGEST_SHOWN / outputs()))
        .map(
            term ->
                new Page.Bar(
                    names.apply(term.column())
                        + (quality == null ? "" : quality.remark(term.column())),
                    term.coefficient(),
                    term.effect()))
        .toList();
  }
}

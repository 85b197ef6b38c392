package sparksmop.internal.cli;

import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.L1RatioTrial;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.model.validation.HeldOutQuality.Rival;
import sparksmop.internal.model.validation.SplitScores;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;

/**
 * A result as a person reads it on the console: how well it fits, the model, and then the proof.
 */
record ResultText(Console console, Terms terms, FitQuality quality) {
  /** With the figures around them, they fill a small terminal. */
  private static final int LARGEST_SHOWN = 10;

  /** About so many points of a long path are shown, beside those that are marked. */
  private static final int POINTS_SHOWN = 8;

  /** Returns the verdict. */
  String print(FitResult result, String advice) {
    heading();
    fit();
    model();
    String remedy =
        result.status() == Status.INFEASIBLE ? Explanation.reachableRatio(result) : advice;
    String verdict =
        ResultFiles.word(result.status())
            + ": "
            + (Explanation.distance(result) + " " + remedy).strip();
    console.paragraph(verdict);
    if (result.status() != Status.INFEASIBLE) {
      console.result(
          "  objective  %.9g (lower bound %.9g over all columns)",
          result.objective(), Explanation.shownBound(result));
    }
    console.result("  residual   %.9g (rho %.9g)", result.residualNorm(), result.rho());
    console.result("  lambda     %.6g (lambdaMax %.6g)", result.lambda(), result.lambdaMax());
    console.result("  passes     %d in %.2f s", result.passes(), result.solveSeconds());
    return verdict;
  }

  String print(PathResult path) {
    heading();
    path.validation().ifPresent(this::validated);
    quality.comparisons().forEach((rival, comparison) -> compared(console, rival, comparison));
    tested();
    fit();
    model();
    if (!path.results().isEmpty()) {
      points(path);
    }
    l1Ratios(path);
    return printEnding(console, path);
  }

  /** What was proved of a path, why it stopped, and what is missing. Returns the verdict. */
  static String printEnding(Console console, PathResult path) {
    long proved = path.results().stream().filter(p -> p.status() == Status.OPTIMAL).count();
    String verdict =
        String.format(
            Locale.ROOT,
            "%s: %s of %s points proved optimal, in %s %s and %.2f s",
            ResultFiles.word(PathFiles.status(path)),
            proved,
            path.results().size(),
            path.passes(),
            path.passes() == 1 ? "pass" : "passes",
            path.solveSeconds());
    console.result("%s", verdict);
    console.paragraph("stopped: " + path.stopReason());
    path.warnings().forEach(warning -> console.paragraph("warning: " + warning));
    return verdict + "; " + path.stopReason();
  }

  private void heading() {
    console.result(
        "%s%s: %,d of %,d columns chosen, on %,d rows",
        quality.label(),
        classes(),
        quality.model().columns().length,
        quality.columns(),
        quality.rows());
  }

  private String classes() {
    if (quality.model().outputs() > 1) {
      return " (" + quality.model().outputs() + " classes)";
    }
    return quality.hasClasses()
        ? " (" + quality.className(1) + " is positive, " + quality.className(0) + " negative)"
        : "";
  }

  private String title(long term) {
    int outputs = quality.model().outputs();
    return terms.name(term)
        + (outputs == 1 ? "" : ", for " + quality.className(quality.model().outputOf(term)));
  }

  private void fit() {
    console.result("  on these rows  %s", figures(quality.metrics()));
  }

  private void validated(Validation validation) {
    SplitScores split = quality.split();
    console.result(
        "  validated      %s, %s%s",
        figures(quality.validated(validation, validation.minimum())),
        split == null
            ? "in " + validation.folds() + (validation.folds() == 1 ? " fold" : " folds")
            : String.format(
                Locale.ROOT,
                "on %,d rows, by a fit to %,d",
                split.validationRows(),
                split.trainRows()),
        quality.isJoint() ? ", over all labels" : "");
  }

  static void compared(Console console, Rival rival, Comparison comparison) {
    console.result("  %-13s  %s", rival.title(), figures(comparison.other()));
    console.result("  %-13s  the model's %s", "", comparison.verdict());
  }

  private void tested() {
    SplitScores split = quality.split();
    if (split != null && split.testRows() > 0) {
      console.result(
          "  tested         %s, on %,d other rows", figures(split.test()), split.testRows());
    }
  }

  private static String figures(Metrics metrics) {
    StringJoiner line = new StringJoiner(", ");
    metrics
        .figures()
        .forEach(
            (metric, value) ->
                line.add(
                    String.format(
                        Locale.ROOT,
                        metric.isShare() ? "%s %.4f" : "%s %.5g",
                        metric.title(),
                        value)));
    return line.toString();
  }

  private void model() {
    LinearModel model = quality.model();
    long[] indices = model.indices();
    double[] values = model.values();
    double[] effects = quality.effects();
    if (values.length > 0) {
      console.result("  %12s %14s", "coefficient", "effect per sd");
    }
    IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(effects[i])))
        .limit(LARGEST_SHOWN)
        .forEachOrdered(
            i ->
                console.result(
                    "  %12.6g %14.5g  %s",
                    values[i], effects[i], title(indices[i]) + quality.remark(indices[i])));
    if (values.length > LARGEST_SHOWN) {
      console.result("  %27s  and %,d of smaller effect", "", values.length - LARGEST_SHOWN);
    }
    if (model.outputs() == 1 && model.intercept() != 0) {
      console.result("  %12.6g %14s  (intercept)", model.intercept(), "");
    }
  }

  private void points(PathResult path) {
    Validation validation = path.validated();
    int count = path.results().size();
    int stride = Math.max(1, count / POINTS_SHOWN);
    Metric error = validation == null ? null : shownScore(validation);
    String errorTitle = error == null ? "" : "  validated " + error.title();
    console.result("  point  rho ratio       lambda  non-zeros%s", errorTitle);
    for (int i = 0; i < count; i++) {
      FitResult point = path.results().get(i);
      String marks =
          (validation != null && i == validation.oneStandardError() ? "  1se" : "")
              + (validation != null && i == validation.minimum() ? "  min" : "")
              + (i == PathFiles.chosenPoint(path) ? "  (chosen)" : "");
      if (i % stride == 0 || i == count - 1 || !marks.isEmpty()) {
        console.result(
            "  %5d %10.4g %12.5g %10d%s%s%s",
            i,
            point.rhoRatio(),
            point.lambda(),
            point.coefficients().nonZeros(),
            validation == null || error == null
                ? ""
                : cell(quality.validated(validation, i).get(error), errorTitle.length()),
            marks,
            point.status() == Status.OPTIMAL ? "" : "  " + ResultFiles.word(point.status()));
      }
    }
  }

  /** What chose the point, as a person reads it. */
  private Metric shownScore(Validation validation) {
    return Metric.of(validation.score())
        .orElse(
            quality
                .validated(validation, validation.minimum())
                .figures()
                .keySet()
                .iterator()
                .next());
  }

  private void l1Ratios(PathResult path) {
    if (path.l1RatioTrials().isEmpty() || path.validated() == null) {
      return;
    }
    Metric metric = shownScore(Objects.requireNonNull(path.validated()));
    String score = metric.title();
    console.result("  l1 ratio  non-zeros  validated %s", score);
    for (L1RatioTrial trial : path.l1RatioTrials()) {
      console.result(
          "  %8s %10d%s%s",
          trial.l1Ratio(),
          trial.nonZeros(),
          cell(
              path.score() == Score.ERROR
                  ? quality.loss().ofError(trial.score(), Double.NaN).get(metric)
                  : trial.score(),
              "  validated ".length() + score.length()),
          trial.equals(path.l1RatioTrials().get(0)) ? "  (chosen)" : "");
    }
  }

  private static String cell(double error, int width) {
    String text = Double.isNaN(error) ? "none" : String.format(Locale.ROOT, "%.5g", error);
    return String.format("%" + width + "s", text);
  }
}

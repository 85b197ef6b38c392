package sparksmop.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import sparksmop.Coefficients;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.validation.PointChoice;
import sparksmop.internal.report.Chart.Scale;

/**
 * The plots of a path, all against the rho ratio.
 *
 * @param shown the point whose model the page describes
 */
record PathCharts(List<FitResult> points, int shown) {
  /** As many as there are colours that a reader can tell apart. */
  private static final int NAMED_PATHS = 9;

  /** More would only blacken the plot and slow the browser. */
  private static final int DRAWN_PATHS = 40;

  Chart effects(Effects effects, LongFunction<String> names) {
    List<Effects.Ranked> ranked = effects.rank(points.get(shown).coefficients());
    Chart chart =
        byRatio("The largest effects of the model above. Point at a line for its name.")
            .y("Effect", Scale.LINEAR)
            .mark("this model", points.get(shown).rhoRatio());
    for (int rank = 0; rank < Math.min(DRAWN_PATHS, ranked.size()); rank++) {
      long column = ranked.get(rank).column();
      double[] values = each(point -> effects.of(column, value(point.coefficients(), column)));
      if (rank < NAMED_PATHS) {
        chart.line(names.apply(column), values);
      } else {
        chart.faintLine(names.apply(column), values);
      }
    }
    return chart;
  }

  Chart size() {
    return byRatio("A closer fit takes more columns.")
        .y("Columns chosen", Scale.WHOLE)
        .line("Columns chosen", each(point -> point.coefficients().columns().length));
  }

  /** Of the figure that chose the point: the error, which has this name, or a score. */
  Chart validation(Validation validation, String errorName) {
    Optional<Metric> score = Metric.of(validation.score());
    String measure = score.map(metric -> StringUtils.capitalize(metric.title())).orElse(errorName);
    Chart chart =
        byRatio(measure + " on held-out rows, with one standard error either side.")
            .y(measure, score.isPresent() ? Scale.LINEAR : Scale.LOG)
            .line(measure, shifted(validation, 0))
            .faintLine("Plus one standard error", shifted(validation, 1))
            .faintLine("Minus one standard error", shifted(validation, -1))
            .mark(
                score.isPresent() ? "best" : "least", points.get(validation.minimum()).rhoRatio());
    return validation.oneStandardError() == validation.minimum()
        ? chart
        : chart.mark("one standard error", points.get(validation.oneStandardError()).rhoRatio());
  }

  private Chart byRatio(String caption) {
    double[] ratios = each(FitResult::rhoRatio);
    Scale scale = Arrays.stream(ratios).allMatch(ratio -> ratio > 0) ? Scale.LOG : Scale.LINEAR;
    return new Chart(caption).x("rho ratio", scale, ratios).falling();
  }

  private double[] each(ToDoubleFunction<FitResult> value) {
    return points.stream().mapToDouble(value).toArray();
  }

  private static double[] shifted(Validation validation, int standardErrors) {
    List<Double> means = PointChoice.deciding(validation).means();
    List<Double> errors = PointChoice.deciding(validation).standardErrors();
    return IntStream.range(0, means.size())
        .mapToDouble(i -> means.get(i) + (standardErrors == 0 ? 0 : standardErrors * errors.get(i)))
        .toArray();
  }

  private static double value(Coefficients model, long column) {
    int position = Arrays.binarySearch(model.indices(), column);
    return position < 0 ? 0 : model.values()[position];
  }
}

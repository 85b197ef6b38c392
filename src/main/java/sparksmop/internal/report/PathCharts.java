package sparksmop.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksmop.Coefficients;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.model.FitResult;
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

  Chart validation(Validation validation, String measure) {
    Chart chart =
        byRatio(measure + " on held-out rows, with one standard error either side.")
            .y(measure, Scale.LOG)
            .line(measure, shifted(validation, 0))
            .faintLine("Plus one standard error", shifted(validation, 1))
            .faintLine("Minus one standard error", shifted(validation, -1))
            .mark("least", points.get(validation.minimum()).rhoRatio());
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
    List<Double> means = validation.meanSquaredErrors();
    return IntStream.range(0, means.size())
        .mapToDouble(i -> means.get(i) + standardErrors * validation.standardErrors().get(i))
        .toArray();
  }

  private static double value(Coefficients model, long column) {
    int position = Arrays.binarySearch(model.indices(), column);
    return position < 0 ? 0 : model.values()[position];
  }
}

package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.count;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksmop.Coefficients;
import sparksmop.Pass;
import sparksmop.Solution;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.report.Chart.Scale;

/** The report's plots. */
final class Charts {
  /** As many as there are colours that a reader can tell apart. */
  private static final int NAMED_PATHS = 9;

  /** More would only blacken the plot and slow the browser. */
  private static final int DRAWN_PATHS = 60;

  private Charts() {}

  static Chart accuracy(List<Pass> history) {
    return byPass("Distance from a proof, relative. A point at exactly 0 is left out.", history)
        .y("", Scale.LOG)
        .line("Duality gap", each(history, pass -> Math.abs(pass.relativeGap())))
        .line("Residual against rho", each(history, p -> Math.abs(p.residualNorm() / p.rho() - 1)));
  }

  static Chart workingSet(List<Pass> history) {
    return byPass("Columns on the driver, and those of them in the model.", history)
        .y("", Scale.WHOLE)
        .line("Working set", each(history, Pass::workingSet))
        .line("Non-zeros", each(history, Pass::nonZeros));
  }

  static Chart coefficientPaths(List<Solution> points, LongFunction<String> names) {
    Map<Long, Double> peaks = new TreeMap<>();
    for (Solution point : points) {
      long[] indices = point.coefficients().indices();
      double[] values = point.coefficients().values();
      for (int i = 0; i < indices.length; i++) {
        peaks.merge(indices[i], Math.abs(values[i]), Math::max);
      }
    }
    List<Long> drawn =
        peaks.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(DRAWN_PATHS)
            .map(Map.Entry::getKey)
            .toList();
    String caption =
        "The largest %s of the %s chosen anywhere on the path. Point at a line for its name."
            .formatted(drawn.size(), count(peaks.size(), "column", "columns"));
    Chart chart = byRho(caption, points).y("Coefficient", Scale.LINEAR);
    for (int rank = 0; rank < drawn.size(); rank++) {
      long column = drawn.get(rank);
      double[] values = each(points, point -> coefficient(point.coefficients(), column));
      if (rank < NAMED_PATHS) {
        chart.line(names.apply(column), values);
      } else {
        chart.faintLine(names.apply(column), values);
      }
    }
    return chart;
  }

  static Chart tradeOff(List<Solution> points) {
    return byRho("The trade-off: the least penalty that reaches each rho.", points)
        .y("Penalty", Scale.LINEAR)
        .line("Objective", each(points, Solution::objective));
  }

  static Chart validation(List<Solution> points, Validation validation) {
    Chart chart =
        byRho("Mean squared error on held-out rows, with one standard error.", points)
            .y("Error", Scale.LOG)
            .line("Validation error", shifted(validation, 0))
            .faintLine("Plus one standard error", shifted(validation, 1))
            .faintLine("Minus one standard error", shifted(validation, -1))
            .mark("minimum", points.get(validation.minimum()).rho());
    return validation.oneStandardError() == validation.minimum()
        ? chart
        : chart.mark("one standard error", points.get(validation.oneStandardError()).rho());
  }

  private static double[] shifted(Validation validation, int standardErrors) {
    List<Double> means = validation.meanSquaredErrors();
    return IntStream.range(0, means.size())
        .mapToDouble(i -> means.get(i) + standardErrors * validation.standardErrors().get(i))
        .toArray();
  }

  private static Chart byPass(String caption, List<Pass> history) {
    return new Chart(caption).x("Pass", Scale.WHOLE, each(history, Pass::number));
  }

  private static Chart byRho(String caption, List<Solution> points) {
    double[] rhos = each(points, Solution::rho);
    Scale scale = Arrays.stream(rhos).allMatch(rho -> rho > 0) ? Scale.LOG : Scale.LINEAR;
    return new Chart(caption).x("rho", scale, rhos).falling();
  }

  private static double coefficient(Coefficients model, long column) {
    int position = Arrays.binarySearch(model.indices(), column);
    return position < 0 ? 0 : model.values()[position];
  }

  private static <T> double[] each(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).toArray();
  }
}

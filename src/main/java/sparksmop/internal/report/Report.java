package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.brief;
import static sparksmop.internal.report.NumberText.count;
import static sparksmop.internal.report.NumberText.precise;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import sparksmop.Coefficients;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;

/** A result as one HTML page that needs no network and no other file. */
public final class Report {
  /** About a screenful; the result folder has them all. */
  private static final int LARGEST_SHOWN = 20;

  private Report() {}

  /** The page for one answer. Only the columns shown are looked up in {@code names}. */
  public static String of(Solution solution, LongFunction<String> names) {
    Page page = new Page(Verdict.of(solution));
    page.figures(
        List.of(
            new Page.Figure("Objective", precise(solution.objective())),
            new Page.Figure("Lower bound", precise(solution.lowerBound())),
            new Page.Figure("Relative gap", brief(solution.relativeGap())),
            new Page.Figure("Non-zeros", count(solution.coefficients().nonZeros())),
            new Page.Figure("Residual norm", precise(solution.residualNorm())),
            new Page.Figure("rho", precise(solution.rho())),
            new Page.Figure("lambda", precise(solution.lambda())),
            new Page.Figure("Passes", effort(solution.passes(), solution.solveSeconds()))));
    coefficients(page, "Largest coefficients", solution.coefficients(), names);
    solution.refit().ifPresent(refit -> coefficients(page, "Least-squares refit", refit, names));
    if (!solution.history().isEmpty()) {
      page.section("Convergence", "One pass is one scan of every column.");
      page.charts(
          List.of(Charts.accuracy(solution.history()), Charts.workingSet(solution.history())));
    }
    return page.html();
  }

  /** The page for a path. Only the columns shown are looked up in {@code names}. */
  public static String of(SolutionPath path, LongFunction<String> names) {
    Page page = new Page(Verdict.of(path));
    List<Solution> points = path.points();
    if (points.isEmpty()) {
      return page.html();
    }
    Solution last = points.get(points.size() - 1);
    page.figures(
        List.of(
            new Page.Figure("Points", count(points.size())),
            new Page.Figure("rho", brief(points.get(0).rho()) + " to " + brief(last.rho())),
            new Page.Figure("Non-zeros at the end", count(last.coefficients().nonZeros())),
            new Page.Figure("Passes", effort(path.passes(), path.solveSeconds()))));
    page.section("Coefficient paths", "The fit tightens from left to right.");
    page.charts(List.of(Charts.coefficientPaths(points, names)));

    List<Chart> choices = new ArrayList<>(List.of(Charts.tradeOff(points)));
    path.validation().ifPresent(validation -> choices.add(Charts.validation(points, validation)));
    page.section("Choosing rho", "A smaller rho fits these rows better, with a larger model.");
    page.charts(choices);

    int shown = path.validation().map(Validation::minimum).orElse(points.size() - 1);
    String where = path.validation().isPresent() ? "the least validation error" : "the last point";
    coefficients(page, "Largest coefficients at " + where, points.get(shown).coefficients(), names);
    pointTable(page, path);
    return page.html();
  }

  private static void coefficients(
      Page page, String title, Coefficients model, LongFunction<String> names) {
    long[] indices = model.indices();
    double[] values = model.values();
    List<Page.Bar> largest =
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Math.abs(values[i])))
            .limit(LARGEST_SHOWN)
            .map(i -> new Page.Bar(names.apply(indices[i]), values[i]))
            .toList();
    String shown =
        largest.isEmpty()
            ? "No column is chosen."
            : "%s of %s, in the input's units.".formatted(largest.size(), count(values.length));
    String intercept =
        model.intercept() == 0 ? "" : " The intercept is " + precise(model.intercept()) + ".";
    page.section(title, shown + intercept);
    page.bars(largest);
  }

  private static void pointTable(Page page, SolutionPath path) {
    List<String> header =
        new ArrayList<>(List.of("rho", "lambda", "Objective", "Gap", "Non-zeros", "Status"));
    path.validation().ifPresent(validation -> header.add("Validation error"));
    List<List<String>> rows = new ArrayList<>();
    for (Solution point : path.points()) {
      List<String> row =
          new ArrayList<>(
              List.of(
                  precise(point.rho()),
                  brief(point.lambda()),
                  precise(point.objective()),
                  brief(point.relativeGap()),
                  count(point.coefficients().nonZeros()),
                  Verdict.word(point.status())));
      path.validation().ifPresent(v -> row.add(precise(v.meanSquaredErrors().get(rows.size()))));
      rows.add(row);
    }
    page.foldedTable("Every point", header, rows);
  }

  private static String effort(int passes, double seconds) {
    return count(passes) + " in " + brief(seconds) + " s";
  }
}

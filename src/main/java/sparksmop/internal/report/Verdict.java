package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.brief;
import static sparksmop.internal.report.NumberText.count;
import static sparksmop.internal.report.NumberText.precise;

import java.util.ArrayList;
import java.util.List;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;

/** What was proved, in plain words. */
record Verdict(Status status, String headline, List<String> paragraphs) {
  private static final String MORE_EFFORT =
      "Allow more iterations or time, loosen the tolerance, or warm-start from this result.";

  static Verdict of(Solution solution) {
    return switch (solution.status()) {
      case OPTIMAL ->
          new Verdict(
              Status.OPTIMAL,
              "Optimal, with proof",
              List.of(fit(solution), bound(solution) + " Every column was checked."));
      case INFEASIBLE ->
          new Verdict(
              Status.INFEASIBLE,
              "Infeasible: no model fits this closely",
              List.of(outOfReach(solution), "Ask for a larger rho, or add columns."));
      case NOT_CONVERGED ->
          new Verdict(
              Status.NOT_CONVERGED,
              "Not converged: this is the best model so far",
              List.of(
                  "The solver reached a limit after %s, before it had a proof. %s"
                      .formatted(count(solution.passes(), "pass", "passes"), fit(solution)),
                  bound(solution),
                  MORE_EFFORT));
    };
  }

  static Verdict of(SolutionPath path) {
    List<Solution> points = path.points();
    if (points.isEmpty()) {
      return path.infeasibleTail()
          .map(Verdict::of)
          .orElse(new Verdict(Status.NOT_CONVERGED, "No point was solved", List.of(MORE_EFFORT)));
    }
    List<String> paragraphs = new ArrayList<>();
    path.validation().ifPresent(validation -> paragraphs.add(choice(points, validation)));
    path.infeasibleTail()
        .ifPresent(tail -> paragraphs.add("The path ends early. " + outOfReach(tail)));
    long open = points.stream().filter(point -> point.status() != Status.OPTIMAL).count();
    String all = count(points.size(), "point", "points");
    if (open == 0) {
      return new Verdict(Status.OPTIMAL, "A path of " + all + ", optimal with proof", paragraphs);
    }
    paragraphs.add("The table at the end gives the gap of each point. " + MORE_EFFORT);
    return new Verdict(Status.NOT_CONVERGED, "Not converged at " + open + " of " + all, paragraphs);
  }

  static String word(Status status) {
    return switch (status) {
      case OPTIMAL -> "optimal";
      case INFEASIBLE -> "infeasible";
      case NOT_CONVERGED -> "not converged";
    };
  }

  private static String fit(Solution solution) {
    String fit =
        "The model uses %s and leaves a residual of norm %s"
            .formatted(columns(solution), precise(solution.residualNorm()));
    // A lambda or sqrt-lasso target sets no rho, and reports the residual in its place.
    return solution.rho() == solution.residualNorm()
        ? fit + "."
        : fit + ", where rho asks for at most " + precise(solution.rho()) + ".";
  }

  private static String bound(Solution solution) {
    return "Its objective is %s, and no solution can be below %s: a relative gap of %s."
        .formatted(
            precise(solution.objective()),
            precise(solution.lowerBound()),
            brief(solution.relativeGap()));
  }

  private static String outOfReach(Solution solution) {
    return "rho asks for a residual of norm %s, but the smallest that these columns reach is %s."
        .formatted(precise(solution.rho()), precise(solution.residualNorm()));
  }

  private static String choice(List<Solution> points, Validation validation) {
    Solution best = points.get(validation.minimum());
    Solution simplest = points.get(validation.oneStandardError());
    return ("In %s-fold cross-validation, rho = %s predicts best, with %s."
            + " The largest rho within one standard error of it is %s, with %s.")
        .formatted(
            validation.folds(),
            precise(best.rho()),
            columns(best),
            precise(simplest.rho()),
            columns(simplest));
  }

  private static String columns(Solution solution) {
    return count(solution.coefficients().nonZeros(), "column", "columns");
  }
}

package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.count;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.Status;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;

/** What was proved, in the words that the terminal uses. */
record Verdict(Status status, String headline, List<String> paragraphs) {

  static Verdict of(FitResult solution) {
    String distance = Explanation.distance(solution);
    return switch (solution.status()) {
      case OPTIMAL ->
          new Verdict(
              Status.OPTIMAL,
              "Optimal, with proof",
              List.of(distance + " Every column was checked."));
      case INFEASIBLE ->
          new Verdict(
              Status.INFEASIBLE,
              "Infeasible: no model fits this closely",
              List.of(distance, Explanation.reachableRatio(solution)));
      case NOT_CONVERGED ->
          new Verdict(
              Status.NOT_CONVERGED,
              "Not converged: this is the best model so far",
              List.of(distance));
    };
  }

  /** For a path with no point. */
  static Verdict ofEmpty(PathResult path) {
    return Optional.ofNullable(path.tail())
        .map(Verdict::of)
        .orElse(new Verdict(Status.NOT_CONVERGED, "No point was solved", remarks(path)));
  }

  static Verdict of(SolutionPath path, Solution shown) {
    List<String> paragraphs = new ArrayList<>();
    paragraphs.add("For the model shown: " + Explanation.distance(shown));
    paragraphs.addAll(remarks(path));
    long open = path.points().stream().filter(point -> point.status() != Status.OPTIMAL).count();
    String all = count(path.points().size(), "point", "points");
    if (open > 0) {
      return new Verdict(
          Status.NOT_CONVERGED, "Not converged at " + open + " of " + all, paragraphs);
    }
    return path.stop() == SolutionPath.Stop.LIMIT || !path.warnings().isEmpty()
        ? new Verdict(Status.NOT_CONVERGED, all + " proved optimal, with warnings", paragraphs)
        : new Verdict(Status.OPTIMAL, "A path of " + all + ", optimal with proof", paragraphs);
  }

  static String word(Status status) {
    return switch (status) {
      case OPTIMAL -> "optimal";
      case INFEASIBLE -> "infeasible";
      case NOT_CONVERGED -> "not converged";
    };
  }

  private static List<String> remarks(SolutionPath path) {
    List<String> remarks = new ArrayList<>(List.of("Why the path ends: " + path.stopReason()));
    path.warnings().forEach(warning -> remarks.add("Warning: " + warning));
    return remarks;
  }
}

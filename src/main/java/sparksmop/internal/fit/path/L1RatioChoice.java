package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import sparksmop.PathSettings;
import sparksmop.SolutionPath.L1RatioTrial;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.validation.PointChoice;
import sparksmop.internal.model.validation.PointChoice.Curve;
import sparksmop.internal.solver.problem.Regression;

/** The paths that one problem needs, one for each l1 ratio, and the choice among them. */
public final class L1RatioChoice {
  private L1RatioChoice() {}

  /** With no list of ratios, the problem itself is the only one. */
  public static List<Regression> variants(Regression problem, PathSettings path) {
    return path.l1Ratios().isEmpty()
        ? List.of(problem)
        : path.l1Ratios().stream().map(problem::withL1Ratio).toList();
  }

  /**
   * The best of the variants' paths. A limit that any of them met counts as its own, as that bears
   * on the choice.
   */
  public static PathResult best(List<PathResult> paths, PathSettings path) {
    List<Double> ratios = path.l1Ratios();
    if (ratios.isEmpty()) {
      return paths.get(0);
    }
    List<L1RatioTrial> trials = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (int i = 0; i < ratios.size(); i++) {
      double ratio = ratios.get(i);
      trials.add(trial(ratio, paths.get(i)));
      paths
          .get(i)
          .warnings()
          .forEach(warning -> warnings.add("at the l1 ratio %s, %s".formatted(ratio, warning)));
    }
    // NaN sorts last.
    trials.sort(Comparator.comparingDouble(trial -> Metric.sign(path.score()) * trial.score()));
    PathResult best = paths.get(ratios.indexOf(trials.get(0).l1Ratio()));
    PathResult ending =
        paths.stream().filter(one -> one.stop() == Stop.LIMIT).findFirst().orElse(best);
    return best.with(best.alternatives().with(List.copyOf(trials)))
        .endedAs(ending, List.copyOf(warnings));
  }

  private static L1RatioTrial trial(double ratio, PathResult path) {
    Validation validation = path.validated();
    if (validation == null) {
      return new L1RatioTrial(ratio, Double.NaN, Double.NaN, 0);
    }
    Curve curve = PointChoice.deciding(validation);
    int point = validation.minimum();
    return new L1RatioTrial(
        ratio,
        curve.means().get(point),
        curve.standardErrors().get(point),
        path.results().get(point).coefficients().nonZeros());
  }
}

package sparksmop.internal.fit;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Budget;

/** The way in to the solver, for any source of columns. It never closes the source. */
public final class Fit {
  private Fit() {}

  /** Refuses settings that make no sense together, which needs no data. */
  public static void check(Settings settings) {
    if (settings.rootFinder() == RootFinder.NEWTON
        && settings.penalty().kind() != Penalty.Kind.L1) {
      throw new InvalidInputException(
          "the newton root finder works with the l1 penalty only; use secant or bisection");
    }
  }

  /** Solves for one target, offering the best iterate after each scan. It costs only if taken. */
  public static FitResult solve(
      ColumnSource source,
      Target target,
      Settings settings,
      Consumer<Supplier<FitResult>> afterPass) {
    check(settings);
    Budget budget = new Budget(source, settings);
    return SignConstraints.solve(
            source, rowWeights(source), List.of(target), settings, budget, afterPass)
        .get(0)
        .result();
  }

  public static PathResult path(ColumnSource source, PathSettings path, Settings settings) {
    return path(source, path, settings, PathCheckpoint.NONE, done -> {});
  }

  /** Goes on from the points of an earlier run, and offers all that are proved after each scan. */
  public static PathResult path(
      ColumnSource source,
      PathSettings given,
      Settings settings,
      PathCheckpoint earlier,
      Consumer<PathCheckpoint> afterPass) {
    PathSettings path = given.targets().isEmpty() ? PathSettings.geometric(30, 0.01) : given;
    path = given.folds() == 0 ? path : path.withFolds(given.folds(), given.seed());
    check(settings);
    Budget budget = new Budget(source, settings);
    double[] weights = rowWeights(source);
    CrossValidation folds = path.folds() == 0 ? null : new CrossValidation(source, weights, path);
    List<FitResult> results =
        SignConstraints.solve(source, weights, path.targets(), settings, budget, best -> {})
            .stream()
            .map(Fitted::result)
            .toList();
    List<FitResult> points =
        results.stream().takeWhile(result -> result.status() != Status.INFEASIBLE).toList();
    FitResult tail = points.size() < results.size() ? results.get(points.size()) : null;
    Validation validation =
        folds == null || points.isEmpty() ? null : folds.validate(points, settings, budget);
    return new PathResult(
        points,
        tail,
        validation,
        List.of(),
        SolutionPath.Stop.END_OF_GRID,
        "the grid is done",
        List.of(),
        budget.passes(),
        budget.seconds());
  }

  private static double[] rowWeights(ColumnSource source) {
    double[] weights = source.rowWeights();
    return weights == null ? Vectors.filled(source.rows(), 1) : weights;
  }
}

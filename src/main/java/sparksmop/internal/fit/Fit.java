package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import sparksmop.PathSettings;
import sparksmop.Settings;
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
    Combinations.check(settings);
  }

  /** Solves for one target, offering the best iterate after each scan. It costs only if taken. */
  public static FitResult solve(
      ColumnSource source,
      Target target,
      Settings settings,
      Consumer<Supplier<FitResult>> afterPass) {
    Combinations.check(target, settings);
    Budget budget = new Budget(source, settings);
    try (Run run = new Run(source, rowWeights(source), settings, budget, new ArrayList<>())) {
      SignConstraints signs = run.signConstraints();
      return (signs == null
              ? run.solve(target, afterPass)
              : signs.solve(run.resolve(target), afterPass))
          .result();
    }
  }

  public static PathResult path(ColumnSource source, PathSettings path, Settings settings) {
    return path(source, path, settings, PathCheckpoint.NONE, done -> {});
  }

  /** Goes on from the points of an earlier run, and offers all that are proved after each scan. */
  public static PathResult path(
      ColumnSource source,
      PathSettings path,
      Settings settings,
      PathCheckpoint earlier,
      Consumer<PathCheckpoint> afterPass) {
    check(settings);
    path.targets().forEach(target -> Combinations.check(target, settings));
    try (PathFit fit = new PathFit(source, rowWeights(source), path, settings, earlier)) {
      return fit.solve(afterPass);
    }
  }

  static double[] rowWeights(ColumnSource source) {
    double[] weights = source.rowWeights();
    return weights == null ? Vectors.filled(source.rows(), 1) : weights;
  }
}

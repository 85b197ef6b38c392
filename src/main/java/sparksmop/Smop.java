package sparksmop;

import java.util.List;
import sparksmop.internal.fit.Combinations;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.options.ClassWeighting;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.selection.ColumnSelection;
import sparksmop.selection.SelectionSettings;

/**
 * Minimises p(x) subject to ‖Ax − b‖ ≤ rho, and proves the answer over all columns.
 *
 * <p>Each call loads the data and leaves nothing cached. Unusable data or settings give an {@link
 * InvalidInputException}. Interrupting the thread, or cancelling one of the call's Spark jobs,
 * gives a {@link java.util.concurrent.CancellationException}.
 */
public final class Smop {
  private Smop() {}

  /** Solves for one target. The answer's {@link Solution#status()} says what was proved. */
  public static Solution solve(Data data, Target target, Settings settings) {
    Combinations.check(target, settings);
    requireOneOutput(settings, "solveAll");
    try (ColumnSource source = open(data, settings)) {
      return Fit.solve(oneLabel(source, "solveAll"), target, settings).get(0);
    }
  }

  /** Solves for falling values of rho, and cross-validates them if asked, on one loaded matrix. */
  public static SolutionPath path(Data data, PathSettings path, Settings settings) {
    requireOneOutput(settings, "pathAll");
    try (ColumnSource source = open(data.forFolds(path), settings)) {
      return Fit.path(oneLabel(source, "pathAll"), path, settings).get(0);
    }
  }

  /**
   * An answer for each of the data's labels, which share every scan. Under the multi-task penalty
   * they are one problem, and each answer has the figures of the joint proof. The same goes for the
   * classes of the multinomial loss, which each get an answer.
   */
  public static List<Solution> solveAll(Data data, Target target, Settings settings) {
    Combinations.check(target, settings);
    try (ColumnSource source = open(data, settings)) {
      return Fit.solve(source, target, settings).stream()
          .<Solution>flatMap(label -> label.byOutput().stream())
          .toList();
    }
  }

  /** The same for paths. */
  public static List<SolutionPath> pathAll(Data data, PathSettings path, Settings settings) {
    try (ColumnSource source = open(data.forFolds(path), settings)) {
      int outputs = LossFamily.of(settings, source).outputs();
      return Fit.path(source, path, settings).stream()
          .<SolutionPath>flatMap(label -> label.byOutput(outputs).stream())
          .toList();
    }
  }

  /**
   * Tells which columns are real, by how often fits to random halves of the rows choose them. The
   * halves share one load and their scans. Several labels need the multi-task penalty.
   */
  public static ColumnSelection select(Data data, SelectionSettings selection, Settings settings) {
    Combinations.check(selection, settings);
    try (ColumnSource source = open(data, settings)) {
      return Fit.select(Regression.of(source, settings), selection);
    }
  }

  private static void requireOneOutput(Settings settings, String forSeveral) {
    if (LossFamily.of(settings.loss()).scoresEachClass()) {
      throw new InvalidInputException("this loss has a model for each class; use " + forSeveral);
    }
  }

  private static ColumnSource oneLabel(ColumnSource source, String forSeveral) {
    if (source.allLabels().size() > 1) {
      throw new InvalidInputException("the data has several labels; use " + forSeveral);
    }
    return source;
  }

  private static ColumnSource open(Data data, Settings settings) {
    Combinations.check(settings);
    return ClassWeighting.takingOver(data.open(Layout.of(settings)), settings);
  }
}

package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import sparksmop.InvalidInputException;
import sparksmop.Pass;
import sparksmop.PathProgress;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.fit.path.PathFit;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SharedScan;
import sparksmop.internal.fit.solve.Solve;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;

/**
 * The way in to the solver, for any source of columns. It returns a result for each label. The fits
 * of all labels and folds share each scan, the driver's cores and the time limit. It never closes
 * the source, and calls listeners on the calling thread.
 */
public final class Fit {
  private Fit() {}

  public static List<FitResult> solve(ColumnSource source, Target target, Settings settings) {
    return solve(Regression.of(source, settings), target, rows -> {}, best -> {});
  }

  /**
   * Solves for one target.
   *
   * @param afterPass is offered the best iterates after each scan; they cost only if taken
   */
  public static List<FitResult> solve(
      Regression regression,
      Target target,
      Consumer<SeparatedRows> onSeparation,
      Consumer<Supplier<List<FitResult>>> afterPass) {
    Settings settings = regression.settings();
    Combinations.check(target, regression.loss(), settings);
    Budget budget = new Budget(regression.source(), settings);
    Problems problems = new Problems(regression);
    Consumer<Pass> progress = furthest(problems, settings.progress(), Pass::number);
    List<Run> runs = new ArrayList<>();
    try {
      for (int i = 0; i < problems.count(); i++) {
        Regression own = reporting(problems.get(i), progress);
        Budget share = budget.forLabel(problems.count());
        runs.add(problems.prepare(i, () -> new Run(own, share, false)));
        SeparatedRows.of(i, List.of(runs.get(i))).forEach(onSeparation);
      }
      List<Solve> solves = runs.stream().map(run -> run.solve(target)).toList();
      SharedScan.finish(
          solves,
          () ->
              afterPass.accept(() -> problems.byLabel(solves.stream().map(Solve::best).toList())));
      return problems.byLabel(solves.parallelStream().map(Solve::result).toList());
    } finally {
      runs.forEach(Run::close);
    }
  }

  public static List<PathResult> path(ColumnSource source, PathSettings path, Settings settings) {
    return path(Regression.of(source, settings), path, List.of(), rows -> {}, done -> {});
  }

  /**
   * Solves the paths. Their checkpoints are one for each label, or one for a joint problem.
   *
   * @param earlier the checkpoints to go on from, or none
   * @param afterPass is given the checkpoints whenever one has grown
   */
  public static List<PathResult> path(
      Regression regression,
      PathSettings path,
      List<PathCheckpoint> earlier,
      Consumer<SeparatedRows> onSeparation,
      Consumer<List<PathCheckpoint>> afterPass) {
    Settings settings = regression.settings();
    Combinations.check(regression.loss(), settings);
    path.targets().forEach(target -> Combinations.check(target, regression.loss(), settings));
    Budget budget = new Budget(regression.source(), settings);
    Problems problems =
        new Problems(
            new Regression(regression.source().collectedIfSmall(), regression.loss(), settings));
    if (!earlier.isEmpty() && earlier.size() != problems.count()) {
      throw new InvalidInputException(
          "the checkpoint has %s paths, not %s. Add --restart to discard it"
              .formatted(earlier.size(), problems.count()));
    }
    Consumer<Pass> progress = furthest(problems, settings.progress(), Pass::number);
    PathSettings shown =
        path.withProgress(furthest(problems, path.progress(), PathProgress::points));
    List<PathFit> fits = new ArrayList<>();
    try {
      for (int i = 0; i < problems.count(); i++) {
        Regression own = reporting(problems.get(i), progress);
        Budget share = budget.forLabel(problems.count());
        PathCheckpoint from = earlier.isEmpty() ? PathCheckpoint.NONE : earlier.get(i);
        fits.add(problems.prepare(i, () -> new PathFit(own, shown, share, from)));
        SeparatedRows.of(i, fits.get(i).runs()).forEach(onSeparation);
      }
      return problems.pathsByLabel(PathFit.solve(fits, afterPass));
    } finally {
      fits.forEach(PathFit::close);
    }
  }

  private static Regression reporting(Regression regression, Consumer<Pass> progress) {
    return regression.with(regression.settings().withProgress(progress));
  }

  /** Of several problems, a listener hears only of the one that is first to get further. */
  private static <T> Consumer<T> furthest(
      Problems problems, Consumer<T> listener, ToIntFunction<T> count) {
    AtomicInteger reached = new AtomicInteger(-1);
    return event -> {
      int now = count.applyAsInt(event);
      if (reached.getAndAccumulate(now, Math::max) < now || problems.count() == 1) {
        listener.accept(event);
      }
    };
  }
}

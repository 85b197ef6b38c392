package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.PathProgress;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.fit.path.CondensedPath;
import sparksmop.internal.fit.path.L1RatioChoice;
import sparksmop.internal.fit.path.PathFit;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.select.Subsampling;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SharedScan;
import sparksmop.internal.fit.solve.Solve;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.selection.SelectionSettings;

/**
 * The way in to the solver, for any source of columns. It returns a result for each label. The fits
 * of all labels and folds share each scan, the driver's cores and the time limit. It never closes
 * the source, and calls listeners on the calling thread.
 */
public final class Fit {
  private Fit() {}

  public static List<FitResult> solve(ColumnSource source, Target target, Settings settings) {
    return solve(Regression.of(source, settings), target);
  }

  public static List<FitResult> solve(Regression regression, Target target) {
    return solve(regression, target, rows -> {}, best -> {});
  }

  /**
   * Solves for one target.
   *
   * @param afterPass is offered the best iterates after each scan, which are computed only if it
   *     takes them
   */
  public static List<FitResult> solve(
      Regression regression,
      Target target,
      Consumer<SeparatedRows> onSeparation,
      Consumer<Supplier<List<FitResult>>> afterPass) {
    Combinations.check(regression.loss(), regression.settings(), List.of(target));
    Budget budget = new Budget(regression.source(), regression.settings());
    Problems problems = new Problems(regression);
    List<Run> runs = new ArrayList<>();
    try {
      for (int i = 0; i < problems.count(); i++) {
        Regression own = problems.get(i);
        runs.add(problems.setUp(i, () -> new Run(own, budget.forLabel(problems.count()), false)));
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
    return path(Regression.of(source, settings), path);
  }

  public static List<PathResult> path(Regression regression, PathSettings path) {
    return path(regression, path, List.of(), new RoundProgress(), rows -> {}, done -> {});
  }

  /**
   * Solves the paths. Their checkpoints are one for each label or joint problem, and each l1 ratio.
   *
   * @param earlier the checkpoints to go on from, or none
   * @param afterPass is given the checkpoints whenever one has grown
   */
  public static List<PathResult> path(
      Regression regression,
      PathSettings path,
      List<PathCheckpoint> earlier,
      RoundProgress round,
      Consumer<SeparatedRows> onSeparation,
      Consumer<List<PathCheckpoint>> afterPass) {
    Settings settings = regression.settings();
    Combinations.check(regression.loss(), settings, path.targets());
    Combinations.check(path.score(), regression.loss());
    Budget budget = new Budget(regression.source(), settings);
    Regression collected =
        new Regression(regression.source().collectedIfSmall(), regression.loss(), settings);
    Problems problems = new Problems(collected);
    int variants = L1RatioChoice.variants(collected, path).size();
    if (!earlier.isEmpty() && earlier.size() != problems.count() * variants) {
      throw new InvalidInputException(
          "the checkpoint has %s paths, not %s. Restart the run, to discard it"
              .formatted(earlier.size(), problems.count() * variants));
    }
    PathSettings shown =
        path.withProgress(Problems.furthest(path.progress(), PathProgress::points));
    CondensedPath.Outcome condensed =
        earlier.isEmpty() && path.l1Ratios().isEmpty()
            ? CondensedPath.solve(collected, path, budget)
            : CondensedPath.Outcome.NOTHING;
    if (condensed.whole() != null) {
      return List.of(condensed.whole());
    }
    List<PathFit> fits = new ArrayList<>();
    try {
      for (int i = 0; i < problems.count(); i++) {
        Budget share = budget.forLabel(problems.count()).share(variants);
        for (Regression variant : L1RatioChoice.variants(problems.get(i), path)) {
          PathCheckpoint from =
              earlier.isEmpty()
                  ? condensed.proved()
                  : earlier
                      .get(fits.size())
                      .withOutputs(problems.outputs(), collected.source().columns());
          fits.add(problems.setUp(i, () -> new PathFit(variant, shown, share, from)));
        }
        SeparatedRows.of(i, fits.get(i * variants).runs()).forEach(onSeparation);
      }
      List<PathResult> paths = PathFit.solve(fits, round, afterPass);
      return problems.pathsByLabel(
          IntStream.range(0, problems.count())
              .mapToObj(
                  i -> L1RatioChoice.best(paths.subList(i * variants, (i + 1) * variants), path))
              .toList());
    } finally {
      fits.forEach(PathFit::close);
    }
  }

  public static SelectionResult select(Regression regression, SelectionSettings selection) {
    return select(regression, selection, List.of(), new RoundProgress(), done -> {});
  }

  /**
   * Stability selection, for one label or one joint problem. Warm starts play no part.
   *
   * @param earlier the halves that a checkpoint holds
   * @param afterPass is given those that are proved so far
   */
  public static SelectionResult select(
      Regression regression,
      SelectionSettings selection,
      List<HalfChoice> earlier,
      RoundProgress round,
      Consumer<List<HalfChoice>> afterPass) {
    Settings settings = regression.settings().withWarmStarts(List.of());
    Combinations.check(selection, settings);
    Budget budget = new Budget(regression.source(), settings);
    Problems problems =
        new Problems(
            new Regression(regression.source().collectedIfSmall(), regression.loss(), settings));
    if (problems.count() > 1) {
      throw new InvalidInputException(
          "a selection is for one label, but there are %s. Select for each in turn, or for all together by the multi-task penalty"
              .formatted(problems.count()));
    }
    return new Subsampling(problems.get(0), selection, budget, round).run(earlier, afterPass);
  }
}

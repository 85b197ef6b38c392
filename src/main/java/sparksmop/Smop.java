package sparksmop;

import java.util.List;
import java.util.function.Function;
import sparksmop.folder.FolderVerdict;
import sparksmop.internal.fit.Combinations;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.run.Caller;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.run.FolderVerifier;
import sparksmop.internal.run.LoadedInput;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.HadoopPath;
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
    requireOneOutput(settings, "solveAll");
    requireOneLabel(data, "solveAll");
    return solveAll(data, target, settings).get(0);
  }

  /** Solves for falling values of rho, and cross-validates them if asked, on one loaded matrix. */
  public static SolutionPath path(Data data, PathSettings path, Settings settings) {
    requireOneOutput(settings, "pathAll");
    requireOneLabel(data, "pathAll");
    return pathAll(data, path, settings).get(0);
  }

  /**
   * An answer for each of the data's labels, which share every scan. Under the multi-task penalty
   * they are one problem, and each answer has the figures of the joint proof. The same goes for the
   * classes of the multinomial loss, which each get an answer.
   */
  public static List<Solution> solveAll(Data data, Target target, Settings settings) {
    Combinations.check(target, settings);
    FitRun run = FitRun.forSolve(caller(settings), target, settings);
    return fit(data, settings, loaded -> run.solve(loaded, target)).stream()
        .<Solution>flatMap(label -> label.byOutput().stream())
        .toList();
  }

  /** The same for paths. */
  public static List<SolutionPath> pathAll(Data data, PathSettings path, Settings settings) {
    FitRun run = FitRun.forPath(caller(settings), path, settings);
    return fit(
        data.forFolds(path),
        settings,
        loaded -> {
          int outputs = loaded.loss().outputs();
          return run.path(loaded, path).stream()
              .<SolutionPath>flatMap(label -> label.byOutput(outputs).stream())
              .toList();
        });
  }

  /**
   * Tells which columns are real, by how often fits to random halves of the rows choose them. The
   * halves share one load and their scans. Several labels need the multi-task penalty.
   */
  public static ColumnSelection select(Data data, SelectionSettings selection, Settings settings) {
    Combinations.check(selection, settings);
    FitRun run = FitRun.forSelection(caller(settings), selection, settings);
    return fit(data, settings, loaded -> run.select(loaded, selection));
  }

  /**
   * Checks the models, figures and proofs in a result folder of any front end, with no solving. The
   * data must have the fit's rows, columns and classes, in the same order.
   */
  public static FolderVerdict verify(String folder, Data data) {
    return FolderVerifier.verifyNumbers(HadoopPath::find, folder, data::open);
  }

  private static void requireOneOutput(Settings settings, String forSeveral) {
    if (LossFamily.of(settings.loss()).scoresEachClass()) {
      throw new InvalidInputException("this loss has a model for each class; use " + forSeveral);
    }
  }

  private static void requireOneLabel(Data data, String forSeveral) {
    if (data.labels().size() > 1) {
      throw new InvalidInputException("the data has several labels; use " + forSeveral);
    }
  }

  private static Caller caller(Settings settings) {
    return Caller.of(
        FrontEnd.JAVA,
        HadoopPath::find,
        note -> System.getLogger(Smop.class.getName()).log(System.Logger.Level.DEBUG, note),
        result -> Explanation.advice(result, settings, option -> option));
  }

  private static <T> T fit(Data data, Settings settings, Function<LoadedInput, T> fit) {
    Combinations.check(settings);
    return LoadedInput.fitting(
        () -> data.open(Layout.of(settings)),
        (source, seconds) ->
            LoadedInput.of(
                source, data.names(source.inputColumns()), data.labels(), settings, seconds),
        fit);
  }
}

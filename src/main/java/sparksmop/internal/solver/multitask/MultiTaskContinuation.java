package sparksmop.internal.solver.multitask;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.BlockMatrix;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.newton.GramCache;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.solver.continuation.ActiveSetNewton;
import sparksmop.internal.solver.continuation.Aim;
import sparksmop.internal.solver.continuation.Continuation;
import sparksmop.internal.solver.continuation.PoolSolution;
import sparksmop.internal.solver.continuation.Support;
import sparksmop.internal.solver.pool.Copies;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.LabelLayout;

/**
 * Goes by Newton's method on the columns that the labels share. Its factors have a row for each
 * column, where SMOP's have one for each column and label.
 */
public final class MultiTaskContinuation implements Continuation {
  private final Pool pool;
  private final LabelLayout layout;

  private final GramCache gram = new GramCache();
  private final TaskSystem system = new TaskSystem();
  private final Support support;

  /** The columns in which copies were last looked for, and which of them are copies. */
  private @Nullable ThinMatrix compared;

  private boolean[] isCopy = {};

  /** For a pool that it {@link #applies} to. */
  public MultiTaskContinuation(Pool pool) {
    this.pool = pool;
    layout = pool.problem().options().layout();

    support = new Support(layout.labels(), system::remove);
  }

  /** Several labels are one problem only under this penalty. */
  public static boolean applies(Pool pool) {
    return pool.problem().options().layout().labels() > 1
        && !(pool.problem().loss() instanceof CurvedLoss)
        && !pool.gauge().scoring().nonNegative();
  }

  @Override
  public @Nullable Point reach(Aim aim, double accuracy, Point start, boolean exact) {
    ThinMatrix matrix = ((BlockMatrix) pool.matrix()).block(0);
    double[] x = pool.spread(start.chosen(), start.values());
    double[][] residuals = parts(exact ? start.dual().vector() : pool.problem().labels());
    double[][] byTask = exact ? new double[0][] : Interleaved.separated(x, layout.labels());
    for (int task = 0; task < byTask.length; task++) {
      residuals[task] = matrix.subtractFrom(residuals[task], byTask[task]);
      matrix.removed().removeFrom(residuals[task]);
    }
    double[] z =
        exact ? pool.correlations(start.dual()) : Interleaved.of(matrix.transposeTimes(residuals));
    TaskObjective objective =
        new TaskObjective(copiesAmong(matrix), support, gram, system, residuals);
    PoolSolution found =
        new ActiveSetNewton(support, objective, aim, accuracy, pool.problem().budget())
            .solve(matrix, start.lambda(), x, z);
    return found == null ? null : found.toPoint(pool);
  }

  private boolean[] copiesAmong(ThinMatrix matrix) {
    if (!matrix.equals(compared)) {
      compared = matrix;
      Copies copies = new Copies(matrix.rows(), false);
      isCopy = new boolean[matrix.size()];
      for (int j = 0; j < isCopy.length; j++) {
        isCopy[j] = !copies.add(pool.term(j * layout.labels()));
      }
    }
    return isCopy;
  }

  private double[][] parts(double[] all) {
    double[][] parts = new double[layout.labels()][];
    Arrays.setAll(parts, task -> layout.part(all, task));
    return parts;
  }
}

package sparksmop.internal.solver.multitask;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.GramCache;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.solver.continuation.ActiveSetNewton;
import sparksmop.internal.solver.continuation.Aim;
import sparksmop.internal.solver.continuation.Continuation;
import sparksmop.internal.solver.continuation.Interleaved;
import sparksmop.internal.solver.continuation.PoolSolution;
import sparksmop.internal.solver.continuation.Support;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Stacking;

/**
 * Goes by Newton's method on the columns that the labels share. The general solver sees each column
 * once for each label, so its Gram matrix is as many times wider.
 */
public final class MultiTaskContinuation implements Continuation {
  private final Pool pool;
  private final Stacking stacking;
  private final SharedColumns shared;
  private final GramCache gram = new GramCache();
  private final TaskSystem system = new TaskSystem();
  private final Support support;

  /** For a pool that it {@link #applies} to. */
  public MultiTaskContinuation(Pool pool) {
    this.pool = pool;
    stacking = pool.problem().options().stacking();
    shared = new SharedColumns(pool);
    support = new Support(stacking.tasks(), system::remove);
  }

  /** Labels are stacked only for this penalty. */
  public static boolean applies(Pool pool) {
    return pool.problem().options().stacking().tasks() > 1
        && !(pool.problem().loss() instanceof CurvedLoss)
        && !pool.gauge().scoring().nonNegative();
  }

  @Override
  public @Nullable Point reach(Aim aim, double accuracy, Point start, boolean exact) {
    ThinMatrix matrix = shared.matrix();
    if (matrix == null) {
      return null;
    }
    double[] x = pool.spread(start.chosen(), start.values());
    double[][] residuals = parts(exact ? start.dual().vector() : pool.problem().labels());
    double[][] byTask = exact ? new double[0][] : Interleaved.separated(x, stacking.tasks());
    for (int task = 0; task < byTask.length; task++) {
      residuals[task] = matrix.subtractFrom(residuals[task], byTask[task]);
      matrix.removed().removeFrom(residuals[task]);
    }
    double[] z =
        exact ? pool.correlations(start.dual()) : Interleaved.of(matrix.transposeTimes(residuals));
    TaskObjective objective = new TaskObjective(shared, support, gram, system, residuals);
    PoolSolution found =
        new ActiveSetNewton(support, objective, aim, accuracy, pool.problem().budget())
            .solve(matrix, start.lambda(), x, z);
    return found == null ? null : found.toPoint(pool);
  }

  private double[][] parts(double[] stacked) {
    double[][] parts = new double[stacking.tasks()][];
    Arrays.setAll(parts, task -> stacking.part(stacked, task));
    return parts;
  }
}

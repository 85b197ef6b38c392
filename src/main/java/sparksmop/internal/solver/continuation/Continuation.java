package sparksmop.internal.solver.continuation;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.solver.pool.Point;

/** A way from one penalised solution on the pool to another, for some losses and penalties. */
public interface Continuation {
  /**
   * The solution that the aim asks for; null if this method did not get there.
   *
   * @param accuracy by what share a correlation may miss its optimality condition
   * @param exact whether the start's dual vector is its own residual, and not merely near it
   */
  @Nullable Point reach(Aim aim, double accuracy, Point start, boolean exact);
}

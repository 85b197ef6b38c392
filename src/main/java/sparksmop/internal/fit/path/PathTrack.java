package sparksmop.internal.fit.path;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.proof.Goal;

/**
 * One fit on its way down a path: that on all rows, or a fold's. It queues the points it has done.
 */
abstract class PathTrack implements Track {
  /** A point that is done, with its residual on every row. A fold needs no result. */
  record Step(Status status, double[] residual, @Nullable FitResult result) {}

  final Run run;
  private final IntFunction<Target> targets;
  private final Deque<Step> steps = new ArrayDeque<>();
  private int done;
  private boolean outOfReach;

  /** Starts after the points that a checkpoint has done already. */
  PathTrack(Run run, IntFunction<Target> targets, int done) {
    this.run = run;
    this.targets = targets;
    this.done = done;
  }

  /** Prepares a round for the points before this one, and returns whether it has any work. */
  abstract boolean prepareRound(int end);

  /** The largest cosine between a dual vector and any column. It may take a pass. */
  abstract double largestCosine(double[] dual);

  final Goal goal(int point) {
    return Goal.of(targets.apply(point), run.problem());
  }

  final int done() {
    return done;
  }

  final void add(Step step) {
    steps.add(step);
    done++;
    outOfReach = step.status() == Status.INFEASIBLE;
  }

  /** Whether {@link #next} is known: the point is done, or lies beyond one that is out of reach. */
  final boolean hasNext() {
    return !steps.isEmpty() || outOfReach;
  }

  /** Takes the next point; null if it is not done. */
  final @Nullable Step next() {
    return steps.poll();
  }

  /** Whether the last point done is infeasible, and so all further ones. */
  final boolean isOutOfReach() {
    return outOfReach;
  }
}

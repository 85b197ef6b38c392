package sparksmop.internal.fit.path;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * One fit on its way down a path: that on all rows, or a fold's. It queues the points it has done.
 */
abstract class PathTrack implements Track {
  /** A point that is done, with its residual on every row. A fold needs no result. */
  record Step(Status status, double[] residual, @Nullable FitResult result) {}

  private final Run run;
  private final Deque<Step> steps = new ArrayDeque<>();
  private int done;
  private int end;
  private boolean outOfReach;

  /** Starts after so many points. */
  PathTrack(Run run, int done) {
    this.run = run;
    this.done = done;
  }

  final Run run() {
    return run;
  }

  final ScaledProblem problem() {
    return run.problem();
  }

  /** Prepares a round towards the points before the given one, and says if there is work in it. */
  boolean prepareRound(int before) {
    end = before;
    return !outOfReach;
  }

  final int done() {
    return done;
  }

  final int end() {
    return end;
  }

  /** The largest cosine between a dual vector and any column, for one pass. */
  abstract double largestCosine(double[] dual);

  /** The penalised columns that a result uses. The intercepts of jointly fitted labels are none. */
  final long[] penalisedIds(FitResult result) {
    long[] free = problem().freeColumns().stream().mapToLong(Column::id).sorted().toArray();
    return Arrays.stream(result.coefficients().indices())
        .filter(id -> id < problem().columns() && Arrays.binarySearch(free, id) < 0)
        .toArray();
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

  final boolean isOutOfReach() {
    return outOfReach;
  }
}

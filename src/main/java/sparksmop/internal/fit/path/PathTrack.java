package sparksmop.internal.fit.path;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Model;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.FoldModel;
import sparksmop.internal.solver.proof.Goal;

/**
 * One fit on its way down a path: that on all rows, or a fold's. It queues the points it has done.
 */
abstract class PathTrack implements Track {
  /** A point that is done. A fold has figures for it, and the fit on all rows a result. */
  record Step(
      Status status, FoldModel model, double[] heldOutFigures, @Nullable FitResult result) {}

  /**
   * What a fit is to do.
   *
   * @param targets by point
   * @param restates whether each point is reported, and proved, at its own rho in the place of its
   *     lambda
   * @param done the points that a checkpoint has done already
   * @param heldOutFigures of a model's residual; empty for the fit on all rows
   * @param round shared by all fits
   */
  record Course(
      IntFunction<Target> targets,
      boolean restates,
      int done,
      UnaryOperator<double[]> heldOutFigures,
      RoundProgress round) {}

  final Run run;
  private final Course course;
  private final Deque<Step> steps = new ArrayDeque<>();
  private int done;
  private boolean outOfReach;

  PathTrack(Run run, Course course) {
    this.run = run;
    this.course = course;
    done = course.done();
  }

  /** Prepares a round for the points before this one, and returns whether it has any work. */
  abstract boolean prepareRound(int end);

  /** Solves the round's points on the pool, and counts them in as it goes. */
  abstract void solveStretch(RoundProgress round);

  @Override
  public final void solveOnPool() {
    try {
      solveStretch(course.round());
    } finally {
      course.round().countFit();
    }
  }

  /** The largest cosine between a dual vector and any column. It may take a pass. */
  abstract double largestCosine(double[] dual);

  final Goal goal(int point) {
    return Goal.of(course.targets().apply(point), run.problem());
  }

  /** Whether an answer to this goal must be proved again at its own rho. */
  final boolean restates(Goal goal) {
    return course.restates() && goal instanceof Goal.Penalised;
  }

  final int done() {
    return done;
  }

  final void add(Status status, Model model, double lambda, @Nullable FitResult result) {
    steps.add(
        new Step(
            status,
            new FoldModel(model.coefficients(), lambda),
            course.heldOutFigures().apply(model.residual()),
            run.isFold() || result == null ? null : run.problem().budget().duals().keep(result)));
    done++;
    outOfReach = status == Status.INFEASIBLE;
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

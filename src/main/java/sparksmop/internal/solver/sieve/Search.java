package sparksmop.internal.solver.sieve;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.model.Method;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Feasibility;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver.End;
import sparksmop.internal.solver.sieve.PoolSolver.Reached;

/**
 * The work on one goal. {@link Sieve} has it solved on the pool and scanned in turn, until it is
 * proved optimal or out of reach, or a limit is met.
 */
public final class Search {
  /** It gives up once so many accurate solves are rejected by scans that find no violator. */
  private static final int MOST_STALLS = 3;

  private final ErrorBudget errors;
  private final long mostRounds;
  private final Pacing pacing = new Pacing();
  private boolean finished;
  private Goal goal;
  private Reached reached;

  /** Whether the last round asked for the accuracy that a proof needs. */
  private boolean finalAccuracy;

  private boolean feasibilityTested;
  private int rounds;
  private int stalls;

  /** What the last scan proves of the latest point, for any goal. */
  private @Nullable Function<Goal, Certificate> proof;

  private @Nullable Answer latest;
  private @Nullable Answer best;
  private boolean bestMissesAColumn;

  Search(Goal goal, Point start, ErrorBudget errors, long mostRounds) {
    this.goal = goal;
    this.errors = errors;
    this.mostRounds = mostRounds;
    reached = new Reached(start, End.DESCENDING, Method.SMOP);
  }

  /** Starts from a point whose pool probably holds every column needed. */
  public void startNear(Point point) {
    reached = new Reached(point, End.DESCENDING, Method.SMOP);
    pacing.trustPool();
  }

  void solve(PoolSolver solver, boolean poolIsComplete) {
    rounds++;
    finalAccuracy = pacing.isNearlyDone() || poolIsComplete || rounds == mostRounds;
    double accuracy = Math.max(errors.poolSolve(), finalAccuracy ? 0 : pacing.looseAccuracy());
    reached =
        solver.solve(goal, point(), pacing.effort(accuracy, poolIsComplete, !feasibilityTested));
  }

  /** If the last round ended at what may be the shortest residual, tests that, but only once. */
  void testFeasibility(Pool pool) {
    double rho = goal.longestResidual();
    if (feasibilityTested || reached.end() != End.ORTHOGONAL || point().residualNorm() <= rho) {
      return;
    }
    feasibilityTested = true;
    Point shortest = Feasibility.refute(rho, point(), pool).orElse(null);
    if (shortest != null) {
      Certificate none =
          new Certificate(
              shortest.penalty(), Double.POSITIVE_INFINITY, shortest.residualNorm() / rho - 1);
      best = new Answer(Status.INFEASIBLE, goal, shortest, none, Method.SMOP);
      latest = best;
      finished = true;
    }
  }

  /**
   * Takes what a scan proved of the last point.
   *
   * @param polar over all columns, or an estimate of it. It paces the next round and shows a
   *     missing column; no proof rests on it
   * @param lacksColumns whether the polar over all columns is larger than that over the pool
   * @param exhausted whether no further round is possible
   */
  void scanned(
      Point point,
      Function<Goal, Certificate> proof,
      double polar,
      boolean lacksColumns,
      boolean exhausted) {
    this.proof = proof;
    latest = answer(goal, point);
    if (best == null
        || latest.status() == Status.OPTIMAL
        || latest.certificate().isBetterThan(best.certificate(), errors.tolerance())) {
      best = latest;
      // Where the loss is most of a penalised objective, a small gap can hide a missing column.
      bestMissesAColumn =
          goal instanceof Goal.Penalised penalised
              && lacksColumns
              && polar / penalised.multiplier() > 1 + errors.tolerance();
    }
    boolean settled = reached.end() == End.MET || reached.end() == End.STALLED;
    if (!lacksColumns && ((finalAccuracy && settled) || point.lambda() == 0)) {
      stalls++;
      goal = goal.relaxed(errors);
    }
    pacing.scanned(point, settled, polar, lacksColumns);
    boolean done =
        best.status() == Status.OPTIMAL
            && !bestMissesAColumn
            && ((finalAccuracy && settled) || point.chosen().isEmpty());
    boolean givenUp = exhausted || rounds >= mostRounds || stalls >= MOST_STALLS;
    finished = done || givenUp;
  }

  /** What the last scan proves of the latest point as the answer to another goal. */
  public Answer restated(Goal other) {
    return answer(other, latest().point());
  }

  private Answer answer(Goal to, Point point) {
    Certificate certificate = Objects.requireNonNull(proof).apply(to);
    Status status = certificate.holds(errors.tolerance()) ? Status.OPTIMAL : Status.NOT_CONVERGED;
    return new Answer(status, to, point, certificate, reached.method());
  }

  int rounds() {
    return rounds;
  }

  /** Whether the last round met the goal on the pool. */
  public boolean isMetOnPool() {
    return reached.end() == End.MET;
  }

  double nextLambda() {
    return Pacing.nextLambda(reached);
  }

  public Goal goal() {
    return goal;
  }

  /** The last point that the pool's solver reached, or the start. */
  public Point point() {
    return reached.point();
  }

  public boolean isFinished() {
    return finished;
  }

  /** What the last scan proved. Only after a scan, or once finished. */
  public Answer latest() {
    return Objects.requireNonNull(latest);
  }

  /** The best answer so far. Only after a scan, or once finished. */
  public Answer best() {
    return Objects.requireNonNull(best);
  }
}

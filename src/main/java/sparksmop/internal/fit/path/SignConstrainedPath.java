package sparksmop.internal.fit.path;

import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SignConstraints;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Sieve;

/** A path under {@link SignConstraints}, where each point takes a solve of its own. */
final class SignConstrainedPath extends PathTrack {
  private final SignConstraints solve;

  /** Goes on with the solve that found the empty model. */
  SignConstrainedPath(Run run, Course course, SignConstraints solve) {
    super(run, course);
    this.solve = solve;
  }

  @Override
  boolean prepareRound(int end) {
    boolean hasWork = done() < end;
    if (hasWork && solve.isFinished()) {
      solve.towards(goal(done()));
    }
    return hasWork;
  }

  @Override
  public Sieve sieve() {
    return solve.sieve();
  }

  @Override
  void solveStretch(RoundProgress round) {
    solve.solveOnPool();
    round.countPoints(1);
  }

  @Override
  public void endRound() {
    solve.endRound();
    if (!solve.isFinished()) {
      return;
    }
    FitResult result = solve.result();
    if (restates(solve.goal()) && result.status() == Status.OPTIMAL) {

      solve.towards(Goal.of(Target.rho(result.residualNorm()), run.problem()));
    } else {
      add(result.status(), solve.model(), result.lambda(), result);
    }
  }

  /** Always scans, since the solve's pool belongs to a variant of the problem. */
  @Override
  double largestCosine(double[] dual) {
    return run.problem().largestCosine(dual, new long[0]);
  }
}

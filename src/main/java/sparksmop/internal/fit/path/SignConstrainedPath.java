package sparksmop.internal.fit.path;

import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Goals;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.Solve;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.sieve.Sieve;

/** A path under {@link SignConstraints}, where each point takes a solve of its own. */
final class SignConstrainedPath extends PathTrack {
  private final IntFunction<Target> targets;
  private final boolean isFold;
  private Solve solve;
  private Target target;

  SignConstrainedPath(
      Run run, Solve opening, IntFunction<Target> targets, int done, boolean isFold) {
    super(run, done);
    this.targets = targets;
    this.isFold = isFold;
    solve = opening;
    target = Goals.EMPTY_MODEL;
  }

  @Override
  boolean prepareRound(int before) {
    boolean hasWork = super.prepareRound(before) && done() < before;
    if (hasWork && solve.isFinished()) {
      begin(targets.apply(done()));
    }
    return hasWork;
  }

  private void begin(Target next) {
    target = next;
    solve = run().solve(next, false);
  }

  @Override
  public Sieve sieve() {
    return solve.sieve();
  }

  @Override
  public void solveOnPool() {
    solve.solveOnPool();
  }

  @Override
  public @Nullable ScanRequest request() {
    return solve.request();
  }

  @Override
  public void judge(@Nullable ScanResult scan) {
    solve.judge(scan);
  }

  @Override
  public void endRound() {
    solve.endRound();
    if (!solve.isFinished()) {
      return;
    }
    FitResult result = solve.result().result();
    if (!isFold && target.kind() == Target.Kind.LAMBDA && result.status() == Status.OPTIMAL) {
      // A point is reported, and proved, at its own rho.
      begin(Target.rho(result.residualNorm()));
    } else {
      add(new Step(result.status(), solve.result().residual(), result));
    }
  }

  /** The pool's columns have every unpenalised one projected out, even those held at 0. */
  @Override
  double largestCosine(double[] dual) {
    return problem().largestCosine(dual, true, new long[0]);
  }
}

package sparksmop.internal.fit.solve;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;

/** Solves for one goal with one sieve. */
final class SievedSolve implements Solve {
  private final Run run;
  private final Sieve sieve;
  private final Search search;

  SievedSolve(Run run, Sieve sieve, Goal goal) {
    this.run = run;
    this.sieve = sieve;
    search = sieve.search(goal);
    if (sieve.pool().size() > 0) {
      search.startNear(sieve.start());
    }
  }

  @Override
  public Sieve sieve() {
    return sieve;
  }

  @Override
  public void solveOnPool() {
    sieve.thinPool(search.point(), List.of());
    sieve.solveOnPool(search);
  }

  @Override
  public @Nullable ScanRequest request() {
    sieve.testFeasibility(search);
    return search.isFinished() ? null : sieve.request(List.of(search));
  }

  @Override
  public void judge(@Nullable ScanResult scan) {
    if (scan != null) {
      sieve.judge(List.of(search), scan);
    }
  }

  @Override
  public void endRound() {
    run.record(sieve, search.latest());
  }

  @Override
  public boolean isFinished() {
    return search.isFinished();
  }

  @Override
  public FitResult best() {
    return run.fitted(sieve, search.best(), false).result();
  }

  @Override
  public Fitted result() {
    return run.fitted(sieve, search.best(), true);
  }
}

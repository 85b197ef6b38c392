package sparksmop.internal.fit.solve;

import java.util.List;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;

/** A fit to one goal. */
public class Solve implements Track {
  private Run run;
  private Search search;

  Solve(Run run, Goal goal) {
    begin(run, goal);
  }

  /** Starts afresh, from the run's warm start if it has one. */
  final void begin(Run next, Goal goal) {
    run = next;
    Sieve sieve = next.sieve();
    search = sieve.search(goal);
    if (sieve.pool().size() > 0) {
      search.startNear(sieve.start());
    }
  }

  @Override
  public Sieve sieve() {
    return run.sieve();
  }

  @Override
  public void solveOnPool() {
    sieve().beginRound(search.point(), List.of(search));
  }

  @Override
  public void endRound() {
    run.record(search.latest());
  }

  public boolean isFinished() {
    return search.isFinished();
  }

  /** The model of the best iterate so far. Only after a round. */
  public Model model() {
    return Model.of(run.problem(), search.best().point());
  }

  /** The best iterate so far, for a checkpoint. Only after a round. */
  public FitResult best() {
    return run.result(search.best(), model(), false);
  }

  /** The answer, once finished. */
  public FitResult result() {
    return run.result(search.best(), model(), true);
  }
}

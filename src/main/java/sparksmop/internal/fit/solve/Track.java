package sparksmop.internal.fit.solve;

import sparksmop.internal.solver.sieve.Sieve;

/**
 * A fit that advances in rounds, side by side with others. {@link SharedScan} calls these steps in
 * order, and scans for the sieve between the first two. Only the last runs on the calling thread.
 * It alone may use the matrix or call a listener, since Spark ties a job's group and its cancelling
 * to that thread.
 */
public interface Track {
  /** The sieve of this round. */
  Sieve sieve();

  void solveOnPool();

  /** Work on what the scan has proved, which is worth doing in parallel with other fits. */
  default void afterScan() {}

  void endRound();
}

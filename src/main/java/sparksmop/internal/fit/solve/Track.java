package sparksmop.internal.fit.solve;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.solver.sieve.Sieve;

/**
 * A fit that advances in rounds, side by side with others. A round is these steps in order, and
 * {@link SharedScan} runs them. Only those on the calling thread may use the matrix or call a
 * listener, since Spark ties a job's group and its cancelling to that thread.
 */
public interface Track {
  /** The sieve of this round. */
  Sieve sieve();

  /** On any thread. */
  void solveOnPool();

  /** On the calling thread: the scan that this round needs, if any. */
  @Nullable ScanRequest request();

  /** On any thread. */
  void judge(@Nullable ScanResult scan);

  /** On the calling thread. */
  void endRound();
}

package sparksmop.internal.fit.solve;

import sparksmop.internal.model.FitResult;

/** A fit to one target. */
public interface Solve extends Track {
  boolean isFinished();

  /** The best iterate so far, for a checkpoint. Only after a round. */
  FitResult best();

  /** The answer, once finished. */
  Fitted result();
}

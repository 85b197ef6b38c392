package sparksmop.internal.solver.problem;

import java.util.concurrent.CancellationException;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.internal.matrix.ColumnSource;

/** What a solve may spend, and what it has spent. */
public final class Budget {
  private static final String MEMORY_SETTING = "smop.maxWorkingSetBytes";

  private final long started = System.nanoTime();
  private final double secondsAllowed;
  private final long bytesAllowed =
      Long.getLong(MEMORY_SETTING, Runtime.getRuntime().maxMemory() / 2);
  private final ColumnSource source;
  int passes;
  public int rootSteps;
  public int newtonSteps;

  long scanNanos;

  public Budget(ColumnSource source, Settings settings) {
    this.source = source;
    secondsAllowed =
        settings
            .timeLimit()
            .map(limit -> limit.getSeconds() + 1e-9 * limit.getNano())
            .orElse(Double.POSITIVE_INFINITY);
  }

  /** Whether the time is up. Throws if the caller has cancelled. */
  public boolean expired() {
    source.checkCancelled();
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the solve was interrupted");
    }
    return seconds() >= secondsAllowed;
  }

  /** The share of the driver's memory for collected columns. */
  public long columnBytes() {
    return bytesAllowed / 3 * 2;
  }

  /** The share for Gram matrices and their factors. */
  public long factorBytes() {
    return bytesAllowed / 3;
  }

  public InvalidInputException tooLarge(String what, long bytes) {
    return new InvalidInputException(
        ("the driver's working set is too large: %s need %,d bytes, and %,d are allowed. Raise"
                + " --driver-memory or the system property %s, or ask for a larger rho")
            .formatted(what, bytes, columnBytes(), MEMORY_SETTING));
  }

  public double seconds() {
    return 1e-9 * (System.nanoTime() - started);
  }

  public double scanSeconds() {
    return 1e-9 * scanNanos;
  }

  public int passes() {
    return passes;
  }

  public int rootSteps() {
    return rootSteps;
  }

  public int newtonSteps() {
    return newtonSteps;
  }
}

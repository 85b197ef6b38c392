package sparksmop.internal.solver.problem;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.internal.matrix.ColumnSource;

/** The time and memory that a solve may spend, and the work it has done. Safe for threads. */
public final class Budget {
  private static final String MEMORY_SETTING = "smop.maxWorkingSetBytes";

  private final ColumnSource source;
  private final double secondsAllowed;
  private final long bytesAllowed;
  private final Spent spent;

  private static final class Spent {
    final long started = System.nanoTime();
    final AtomicInteger passes = new AtomicInteger();
    final AtomicInteger rootSteps = new AtomicInteger();
    final AtomicInteger newtonSteps = new AtomicInteger();
    final AtomicLong scanNanos = new AtomicLong();
  }

  public Budget(ColumnSource source, Settings settings) {
    this(
        source,
        settings
            .timeLimit()
            .map(limit -> limit.getSeconds() + 1e-9 * limit.getNano())
            .orElse(Double.POSITIVE_INFINITY),
        Long.getLong(MEMORY_SETTING, Runtime.getRuntime().maxMemory() / 2)
            / LabelledSource.fitsOn(source),
        new Spent());
  }

  private Budget(ColumnSource source, double secondsAllowed, long bytesAllowed, Spent spent) {
    this.source = source;
    this.secondsAllowed = secondsAllowed;
    this.bytesAllowed = bytesAllowed;
    this.spent = spent;
  }

  /**
   * For one of so many solves that run together: a part of the memory, the same clock and counts.
   */
  public Budget share(int solves) {
    return new Budget(source, secondsAllowed, bytesAllowed / solves, spent);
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

  /** Whether the refusal came from {@link #tooLarge}. */
  public static boolean isTooLarge(InvalidInputException refusal) {
    return String.valueOf(refusal.getMessage()).contains(MEMORY_SETTING);
  }

  public InvalidInputException tooLarge(String what, long bytes) {
    return new InvalidInputException(
        ("the driver's working set is too large: %s need %,d bytes, and %,d are allowed. Raise"
                + " --driver-memory or the system property %s, or ask for a larger rho")
            .formatted(what, bytes, columnBytes(), MEMORY_SETTING));
  }

  public void countRootStep() {
    spent.rootSteps.incrementAndGet();
  }

  public void countNewtonStep() {
    spent.newtonSteps.incrementAndGet();
  }

  void countPass() {
    spent.passes.incrementAndGet();
  }

  /** Runs a request to the matrix, and counts its time as scan time. */
  <T> T timed(Supplier<T> request) {
    long start = System.nanoTime();
    T result = request.get();
    spent.scanNanos.addAndGet(System.nanoTime() - start);
    return result;
  }

  public double seconds() {
    return 1e-9 * (System.nanoTime() - spent.started);
  }

  public double scanSeconds() {
    return 1e-9 * spent.scanNanos.get();
  }

  public int passes() {
    return spent.passes.get();
  }

  public int rootSteps() {
    return spent.rootSteps.get();
  }

  public int newtonSteps() {
    return spent.newtonSteps.get();
  }
}

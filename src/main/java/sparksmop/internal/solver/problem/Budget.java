package sparksmop.internal.solver.problem;

import java.util.List;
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
    final long started;
    final Thread caller;
    final AtomicInteger passes = new AtomicInteger();
    final AtomicInteger fallbacks = new AtomicInteger();
    final AtomicInteger rootSteps = new AtomicInteger();
    final AtomicInteger newtonSteps = new AtomicInteger();
    final AtomicLong scanNanos = new AtomicLong();

    Spent(long started, Thread caller) {
      this.started = started;
      this.caller = caller;
    }
  }

  /** The cause of a refusal by {@link #tooLarge}. */
  private static final class MemoryExceeded extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  public Budget(ColumnSource source, Settings settings) {
    this(
        source,
        settings
            .timeLimit()
            .map(limit -> limit.getSeconds() + 1e-9 * limit.getNano())
            .orElse(Double.POSITIVE_INFINITY),
        Long.getLong(MEMORY_SETTING, Runtime.getRuntime().maxMemory() / 2),
        new Spent(System.nanoTime(), Thread.currentThread()));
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

  /** For one of so many labels: a part of the memory, the same clock, and counts of its own. */
  public Budget forLabel(int labels) {
    return new Budget(
        source, secondsAllowed, bytesAllowed / labels, new Spent(spent.started, spent.caller));
  }

  /** Whether the time is up. Throws if the caller has cancelled. */
  public boolean expired() {
    source.checkCancelled();
    if (spent.caller.isInterrupted()) {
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
    return refusal.getCause() instanceof MemoryExceeded;
  }

  public InvalidInputException tooLarge(String what, long bytes) {
    return new InvalidInputException(
        ("the driver's working set is too large: %s need %,d bytes, and %,d are allowed. Raise"
                + " --driver-memory or the system property %s, or ask for a larger rho")
            .formatted(what, bytes, columnBytes(), MEMORY_SETTING),
        new MemoryExceeded());
  }

  public void countFallback() {
    spent.fallbacks.incrementAndGet();
  }

  public void countRootStep() {
    spent.rootSteps.incrementAndGet();
  }

  public void countNewtonStep() {
    spent.newtonSteps.incrementAndGet();
  }

  /** Runs a pass, and counts it once for each label whose fits take part. */
  static <T> T pass(List<Budget> budgets, Supplier<T> scan) {
    List<Spent> labels = budgets.stream().map(budget -> budget.spent).distinct().toList();
    labels.forEach(spent -> spent.passes.incrementAndGet());
    return timed(labels, scan);
  }

  /** Runs a request to the matrix, and counts its time as scan time. */
  <T> T timed(Supplier<T> request) {
    return timed(List.of(spent), request);
  }

  private static <T> T timed(List<Spent> labels, Supplier<T> request) {
    long start = System.nanoTime();
    T result = request.get();
    long nanos = System.nanoTime() - start;
    labels.forEach(spent -> spent.scanNanos.addAndGet(nanos));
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

  public int fallbacks() {
    return spent.fallbacks.get();
  }

  public int rootSteps() {
    return spent.rootSteps.get();
  }

  public int newtonSteps() {
    return spent.newtonSteps.get();
  }
}

package sparksmop.internal.solver.problem;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import sparksmop.InvalidInputException;
import sparksmop.Pass;
import sparksmop.Settings;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.Method;
import sparksmop.internal.model.SpilledDuals;
import sparksmop.internal.model.Statistics;

/** The time and memory that a solve may spend, and the work it has done. Safe for threads. */
public final class Budget {
  private static final String MEMORY_SETTING = "smop.maxWorkingSetBytes";

  private final ColumnSource source;
  private final double secondsAllowed;
  private final long bytesAllowed;

  /** Among how many fits the memory is shared. */
  private final int fits;

  private final HeldColumns held;
  private final SpilledDuals duals;
  private final long started;
  private final Thread caller;
  private final Spent spent;

  /** One label's work, which its folds add to. */
  private static final class Spent {
    final AtomicInteger passes = new AtomicInteger();
    final AtomicInteger fallbacks = new AtomicInteger();
    final AtomicInteger rootSteps = new AtomicInteger();
    final AtomicInteger newtonSteps = new AtomicInteger();
    final AtomicLong scanNanos = new AtomicLong();
  }

  /** The cause of a refusal by {@link #tooLarge}. */
  private static final class MemoryExceeded extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  public Budget(ColumnSource source, Settings settings) {
    this.source = source;
    secondsAllowed =
        settings
            .timeLimit()
            .map(limit -> limit.getSeconds() + 1e-9 * limit.getNano())
            .orElse(Double.POSITIVE_INFINITY);
    bytesAllowed = Long.getLong(MEMORY_SETTING, Runtime.getRuntime().maxMemory() / 2);
    fits = 1;
    held = new HeldColumns();
    duals = new SpilledDuals();
    started = System.nanoTime();
    caller = Thread.currentThread();
    spent = new Spent();
  }

  private Budget(Budget whole, int parts, Spent spent) {
    source = whole.source;
    secondsAllowed = whole.secondsAllowed;
    bytesAllowed = whole.bytesAllowed;
    fits = whole.fits * parts;
    held = whole.held;
    duals = whole.duals;
    started = whole.started;
    caller = whole.caller;
    this.spent = spent;
  }

  /** For each of a label's fits: an equal part of the memory, with the same clock and counts. */
  public Budget share(int fits) {
    return new Budget(this, fits, spent);
  }

  /** For each of several labels: an equal part of the memory, the same clock, its own counts. */
  public Budget forLabel(int labels) {
    return new Budget(this, labels, new Spent());
  }

  /** Whether the time is up. Throws if the caller has cancelled. */
  public boolean expired() {
    source.checkCancelled();
    if (caller.isInterrupted()) {
      throw new CancellationException("the solve was interrupted");
    }
    return seconds() >= secondsAllowed;
  }

  /** The share of the driver's memory for the collected columns of all fits. */
  public long columnBytes() {
    return bytesAllowed / 3 * 2;
  }

  public HeldColumns held() {
    return held;
  }

  public SpilledDuals duals() {
    return duals;
  }

  /** This fit's part of the memory for columns. */
  long ownColumnBytes() {
    return columnBytes() / fits;
  }

  /** This fit's part of the memory for columns that is still free. */
  public long spareColumnBytes() {
    return (columnBytes() - held.bytes()) / fits;
  }

  /** This fit's share for Gram matrices and their factors. */
  public long factorBytes() {
    return bytesAllowed / 3 / fits;
  }

  /** Whether the refusal came from {@link #tooLarge}. */
  public static boolean isTooLarge(InvalidInputException refusal) {
    return refusal.getCause() instanceof MemoryExceeded;
  }

  /** The refusal of a fit that has no room for so many more bytes. */
  public InvalidInputException tooLarge(String what, long more) {
    String whose = fits == 1 ? what : "%s fits, one of which has %s,".formatted(fits, what);
    return new InvalidInputException(
        ("the driver's working set is too large: %s need %,d bytes, and %,d are allowed. Raise"
                + " --driver-memory or the system property %s, or ask for a smaller model, as by a larger rho")
            .formatted(whose, held.bytes() + fits * more, columnBytes(), MEMORY_SETTING),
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
    return 1e-9 * (System.nanoTime() - started);
  }

  public int passes() {
    return spent.passes.get();
  }

  public int fallbacks() {
    return spent.fallbacks.get();
  }

  /** The work so far, for a result that this method found. */
  public Statistics statistics(Method method, List<Pass> history) {
    return new Statistics(
        method,
        fallbacks(),
        passes(),
        spent.rootSteps.get(),
        spent.newtonSteps.get(),
        seconds(),
        1e-9 * spent.scanNanos.get(),
        List.copyOf(history));
  }
}

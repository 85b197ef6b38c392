package sparksmop.internal.spark.job;

import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;
import org.apache.spark.SparkException;
import sparksmop.InvalidInputException;

/** Turns the exceptions of Spark jobs into those that callers are promised. */
public final class SparkFailures {
  /** Spark 3.5 has no error class for a cancelled job, but every version words it so. */
  private static final Pattern CANCELLED = Pattern.compile("^(\\[\\w+\\] )?Job \\d+ cancelled");

  private SparkFailures() {}

  /**
   * Runs a Spark action. An InvalidInputException thrown in a task comes out as itself, a cancelled
   * job or an interrupt as a CancellationException, and anything else as it was.
   */
  public static <T> T unwrapping(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception e) {
      throw rethrow(e);
    }
  }

  /** The first exception of this type among the failure and its causes. */
  public static <E extends Throwable> Optional<E> find(Throwable failure, Class<E> type) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return Optional.of(type.cast(cause));
      }
    }
    return Optional.empty();
  }

  /** Never returns; its type lets a caller write {@code throw}. */
  static RuntimeException rethrow(Throwable failure) {
    Optional<InvalidInputException> refusal = find(failure, InvalidInputException.class);
    if (refusal.isPresent()) {
      throw refusal.get();
    }
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
      throw cancellation("the solver's thread was interrupted", failure);
    }
    if (isCancellation(failure)) {
      throw cancellation(String.valueOf(failure.getMessage()), failure);
    }
    throw SparkFailures.<RuntimeException>unchecked(failure);
  }

  static boolean isCancellation(Throwable failure) {
    return failure instanceof SparkException
        && CANCELLED.matcher(String.valueOf(failure.getMessage())).find();
  }

  private static CancellationException cancellation(String message, Throwable cause) {
    CancellationException cancellation = new CancellationException(message);
    cancellation.initCause(cause);
    return cancellation;
  }

  /** SparkException is checked in Java, yet Spark's own actions throw it undeclared. */
  @SuppressWarnings("unchecked")
  private static <E extends Throwable> RuntimeException unchecked(Throwable failure) throws E {
    throw (E) failure;
  }
}

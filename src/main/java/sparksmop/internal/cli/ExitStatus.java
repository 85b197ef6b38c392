package sparksmop.internal.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.util.ShutdownHookManager;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Status;

/** How a command ended: the exit code, and for any but 0 one message. */
public record ExitStatus(int code, String message, @Nullable Throwable cause) {
  public static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int INFEASIBLE = 3;
  static final int NOT_CONVERGED = 4;
  static final int NOT_VERIFIED = 5;
  static final ExitStatus SUCCESS = new ExitStatus(0, "", null);

  /** The system's own words, which are all that Java and Spark pass on of the error. */
  private static final Pattern FULL_DISK =
      Pattern.compile("No space left on device|Disk quota exceeded");

  static ExitStatus of(Status status, String verdict) {
    return switch (status) {
      case OPTIMAL -> SUCCESS;
      case INFEASIBLE -> new ExitStatus(INFEASIBLE, verdict, null);
      case NOT_CONVERGED -> new ExitStatus(NOT_CONVERGED, verdict, null);
    };
  }

  /** Looks through the whole chain, since Spark wraps what a task throws. */
  public static ExitStatus of(Throwable failure) {
    List<Throwable> chain = ExceptionUtils.getThrowableList(failure);
    Optional<Throwable> invalid =
        chain.stream().filter(InvalidInputException.class::isInstance).findFirst();
    if (invalid.isPresent()) {
      return new ExitStatus(BAD_INPUT, String.valueOf(invalid.get().getMessage()), null);
    }
    if (chain.stream().anyMatch(ExitStatus::isOutOfMemory)) {
      return new ExitStatus(
          FAILED,
          ("out of memory. The driver's heap is %s MiB: raise it with --driver-memory, and on a"
                  + " cluster raise --executor-memory, as in %s --driver-memory 8g --"
                  + " solve ... A larger rho needs less on the driver")
              .formatted(Runtime.getRuntime().maxMemory() >> 20, Cli.LAUNCHER),
          null);
    }
    if (failure instanceof IOException
        || failure instanceof UncheckedIOException
        || failure instanceof FSError) {
      Throwable root = chain.get(chain.size() - 1);
      String detail = chain.size() == 1 ? "" : " (" + root + ")";
      return new ExitStatus(FAILED, failure.getMessage() + detail, null);
    }
    if (chain.stream()
        .anyMatch(cause -> FULL_DISK.matcher(String.valueOf(cause.getMessage())).find())) {
      return new ExitStatus(
          FAILED,
          "a disk that Spark writes to is full. Free some space, or move its scratch files with --conf spark.local.dir=DIR",
          null);
    }
    if (isShuttingDown()) {
      return new ExitStatus(
          FAILED,
          "a signal ended the run. A rerun resumes from its checkpoint, if it wrote one",
          null);
    }
    return new ExitStatus(FAILED, failure.toString(), failure);
  }

  /**
   * After SIGTERM or Ctrl-C, Spark stops under the running job. It also exits by itself when out of
   * memory.
   */
  static boolean isShuttingDown() {
    return ShutdownHookManager.get().isShutdownInProgress();
  }

  /** An executor that dies of it is known only by the words in Spark's message. */
  private static boolean isOutOfMemory(Throwable failure) {
    return failure instanceof OutOfMemoryError
        || String.valueOf(failure.getMessage())
            .matches("(?s).*(OutOfMemoryError|OOMKilled|exited with code 52\\b).*");
  }
}

package sparksmop.internal.stage;

import java.io.UncheckedIOException;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import sparksmop.InvalidInputException;

/** A failure as a reply to Python, which raises it as an error of its kind. */
public final class Failures {
  private Failures() {}

  /** Looks through the whole chain, since Spark wraps what a task throws. */
  public static Map<String, String> reply(Throwable failure, String memoryAdvice) {
    InvalidInputException refusal =
        ExceptionUtils.throwableOfType(failure, InvalidInputException.class);
    if (refusal != null) {
      return reply("input", String.valueOf(refusal.getMessage()));
    }
    if (ExceptionUtils.indexOfType(failure, OutOfMemoryError.class) >= 0) {
      return reply(
          "memory",
          "the solver's JVM ran out of its %s MiB. %s"
              .formatted(Runtime.getRuntime().maxMemory() >> 20, memoryAdvice));
    }
    if (failure instanceof UncheckedIOException) {
      return reply(
          "storage",
          ExceptionUtils.getThrowableList(failure).stream()
              .map(Throwable::getMessage)
              .distinct()
              .collect(Collectors.joining(": ")));
    }
    return reply("fault", "the solver failed: " + ExceptionUtils.getStackTrace(failure));
  }

  private static Map<String, String> reply(String kind, String message) {
    return Map.of("failure", kind, "message", message);
  }
}

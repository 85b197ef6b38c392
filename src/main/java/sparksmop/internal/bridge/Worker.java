package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import sparksmop.InvalidInputException;

/** Answers Python's requests, one at a time, until its standard input ends. */
public final class Worker {
  private Worker() {}

  public static void main(String[] args) throws IOException {
    WarmUp.start();
    // Python may be killed in the middle of a long solve, when nothing reads the input.
    ProcessHandle.current().parent().ifPresent(Worker::endWith);
    OutputStream replies = new BufferedOutputStream(System.out);
    System.setOut(System.err);
    serve(System.in, replies);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows a halt.
  private static void endWith(ProcessHandle python) {
    python.onExit().thenRun(() -> Runtime.getRuntime().halt(1));
  }

  private static void serve(InputStream requests, OutputStream replies) throws IOException {
    MessageFraming frames = new MessageFraming(requests, replies);
    while (true) {
      try {
        frames.reply(answer(frames.header(), frames));
      } catch (EOFException pythonHasEnded) {
        return;
      }
    }
  }

  private static Object answer(JsonNode header, MessageFraming frames) throws IOException {
    try {
      return header.path("command").asText().equals("options")
          ? PythonOptions.declared()
          : Map.of("fits", new ArrayFit(header, frames).run());
    } catch (InvalidInputException e) {
      return failure("input", String.valueOf(e.getMessage()));
    } catch (OutOfMemoryError e) {
      return failure(
          "memory",
          ("the solver's JVM ran out of its %s MiB. Raise that before the first fit, as in"
                  + " JAVA_TOOL_OPTIONS=-Xmx16g, lower any n_jobs, or fit on a cluster with sparksmop.ml")
              .formatted(Runtime.getRuntime().maxMemory() >> 20));
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof EOFException pythonHasEnded) {
        throw pythonHasEnded;
      }
      return failure(
          "storage",
          ExceptionUtils.getThrowableList(e.getCause()).stream()
              .map(Throwable::getMessage)
              .collect(Collectors.joining(": ")));
    } catch (RuntimeException e) {
      return failure("fault", "the solver failed: " + ExceptionUtils.getStackTrace(e));
    }
  }

  private static Map<String, String> failure(String kind, String message) {
    return Map.of("failure", kind, "message", message);
  }
}

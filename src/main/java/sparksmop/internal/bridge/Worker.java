package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import sparksmop.internal.stage.Failures;
import sparksmop.internal.stage.StageRequest;
import sparksmop.internal.store.folder.LocalPath;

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
      if (header.has("protocol")) {
        StageRequest request = new StageRequest(header, LocalPath::of, line -> {});
        return Map.of("answer", request.answer(() -> new StreamedRows(request, header, frames)));
      }
      return header.path("command").asText().equals("options")
          ? PythonOptions.declared()
          : Map.of("fits", new ArrayFit(header, frames).run());
    } catch (StreamedRows.RowsWanted wanted) {
      return Map.of("rowsWanted", true);
    } catch (RuntimeException | OutOfMemoryError failure) {
      if (failure.getCause() instanceof EOFException pythonHasEnded) {
        throw pythonHasEnded;
      }
      return Failures.reply(
          failure,
          "Raise that before the first fit, as in JAVA_TOOL_OPTIONS=-Xmx16g, lower any n_jobs, or fit on a cluster with sparksmop.ml");
    }
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import sparksmop.testing.TestSpark;

/** A run of the command line that fails at the first line it prints after a checkpoint. */
final class FailingRun extends PrintWriter {
  private final File workArea;
  private boolean failed;

  private FailingRun(Path output) {
    super(Writer.nullWriter());
    workArea = output.resolveSibling("." + output.getFileName() + ".smop").toFile();
  }

  /** Runs a command that writes to this output; see {@link Run#words}. */
  static void leaveCheckpoint(Path output, String line, Object... values) {
    TestSpark.session();
    PrintWriter console = new FailingRun(output);
    assertEquals(
        1, Cli.run(console, console, Run.words(line + " --checkpoint-interval 0", values)));
  }

  @Override
  public void println(String line) {
    String[] saved = workArea.list((folder, name) -> name.startsWith("checkpoint-"));
    if (!failed && saved != null && saved.length > 0) {
      failed = true;
      throw new IllegalStateException("the cluster went away");
    }
  }
}

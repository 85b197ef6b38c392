package sparksmop.internal.cli;

import java.io.IOException;
import picocli.CommandLine.Option;
import sparksmop.internal.store.folder.Destination;

/** Where a command writes. */
final class OutputFlags {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description =
          "The folder to write, on any Hadoop file system. It appears whole or not at all.")
  private String output = "";

  @Option(
      names = "--overwrite",
      description = "Replaces an earlier result of this command, and never anything else.")
  private boolean overwrite;

  Destination prepare(Session session, String kind) throws IOException {
    return Destination.prepare(session.place("--output", output), kind, overwrite);
  }
}

package sparksmop.internal.cli;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.store.ResultTable;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.FrontEnd;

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

  @Option(
      names = "--output-table",
      paramLabel = "NAME",
      description = "Also writes proved coefficients, or predictions, to this catalog table.")
  private @Nullable String table;

  Destination prepare(Session session, String kind) throws IOException {
    Destination folder =
        Destination.prepare(
            session.place("--output", output), kind, overwrite, FrontEnd.COMMAND_LINE);
    return table == null
            || table.isEmpty() // A job's parameter cannot be left out, only left empty.
        ? folder
        : folder.withExport(ResultTable.prepare(session.spark(), table, kind, overwrite)::copyFrom);
  }
}

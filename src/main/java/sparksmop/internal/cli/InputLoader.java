package sparksmop.internal.cli;

import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.linalg.Simd;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.options.Choices;

/** Opens an input, then its side files, then loads the matrix. Closing releases all of it. */
final class InputLoader implements AutoCloseable {
  private final long began = System.nanoTime();
  private final Session session;
  private final Console console;
  private final InputOptions options;
  private final OptionFlags flags;
  private final Input input;
  private @Nullable ColumnSource source;

  InputLoader(Session session, Console console, InputOptions options, OptionFlags flags)
      throws IOException {
    this.session = session;
    this.console = console;
    this.options = options;
    this.flags = flags;
    input = Inputs.read(session.spark(), options);
    input.notes().forEach(console::note);
  }

  /** The options, now complete. */
  Choices readSideFiles() throws IOException {
    flags.readFiles(new SideFiles(session.spark(), options, console::note), input.names());
    return flags.choices();
  }

  LoadedInput load() throws IOException {
    Layout layout = Layout.of(flags.choices().settings());
    source = session.load(() -> input.open(layout));
    double seconds = (System.nanoTime() - began) / 1e9;
    console.status(
        String.format(
            Locale.ROOT,
            "loaded %,d rows x %,d columns in %.2f s; %s",
            source.rows(),
            source.columns(),
            seconds,
            Simd.describe()));
    return new LoadedInput(
        source,
        input.names(),
        input.labels().stream().map(Label::name).toList(),
        input.labels().stream().map(Label::classes).toList(),
        flags.choices(),
        seconds);
  }

  @Override
  public void close() {
    try (input) {
      if (source != null) {
        source.close();
      }
    }
  }
}

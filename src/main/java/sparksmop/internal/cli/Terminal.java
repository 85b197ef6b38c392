package sparksmop.internal.cli;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.folder.Output;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.run.Caller;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;
import sparksmop.selection.ColumnSelection.Entry;

/** The command line as the caller of a fit: it shows what was written, and gives the exit code. */
final class Terminal implements Caller {
  /** Of a selection's columns. With the lines around them, they fill a small terminal. */
  private static final int MOST_SHOWN = 10;

  private final Console console;
  private final Destination destination;
  private final Choices choices;
  private final Flags flags;
  private final RoundProgress round;

  /** The first label's verdict of each status. */
  private final NavigableMap<Status, String> verdicts = new TreeMap<>();

  /** The destination was checked before the input was opened. */
  Terminal(
      Console console, Destination destination, Choices choices, Flags flags, RoundProgress round) {
    this.console = console;
    this.destination = destination;
    this.choices = choices;
    this.flags = flags;
    this.round = round;
  }

  Console console() {
    return console;
  }

  /** Once the results have been shown. */
  ExitStatus end() {
    console.result("written to %s", destination.place());
    return ExitStatus.of(verdicts.lastKey(), verdicts.lastEntry().getValue());
  }

  @Override
  public Destination prepare(Output output, String kind) {
    return destination;
  }

  @Override
  public void note(String note) {
    console.note(note);
  }

  @Override
  public String advice(FitResult result) {
    return choices.advice(result);
  }

  @Override
  public Map<String, Object> settings(Settings used) {
    return flags.values();
  }

  @Override
  public RoundProgress round() {
    return round;
  }

  @Override
  public void halvesDone(int done, int all) {
    console.status("%s of %s halves done".formatted(done, all));
  }

  @Override
  public void wrote(FitResult result, FitQuality quality, Terms terms) {
    String advice = result.status() == Status.NOT_CONVERGED ? advice(result) : "";
    verdicts.putIfAbsent(
        result.status(), new ResultText(console, terms, quality).print(result, advice));
  }

  @Override
  public void wrote(PathResult path, FitQuality quality, Terms terms) {
    verdicts.putIfAbsent(
        PathFiles.status(path), new ResultText(console, terms, quality).print(path));
  }

  @Override
  public void wrote(SelectionResult selection, String label, List<Locus> loci, Terms terms) {
    int stable = selection.stable().length;
    console.result(
        "%s: %,d of %,d columns stable, on %,d rows",
        label, stable, selection.bound().candidates(), selection.rows());
    console.result("  frequency  stable%s", selection.hasPValues() ? "    p-value" : "");
    for (Entry column : selection.columns().stream().limit(MOST_SHOWN).toList()) {
      console.result(
          "  %9.3f  %6s%s  %s",
          column.frequency(),
          column.stable() ? "yes" : "no",
          selection.hasPValues() ? String.format(Locale.ROOT, " %10.3g", column.pValue()) : "",
          terms.name(column.index()));
    }
    if (stable > MOST_SHOWN) {
      console.result("  and %,d more that are stable", stable - MOST_SHOWN);
    }
    console.paragraph(selection.guarantee());
    if (!loci.isEmpty()) {
      console.result(
          "stable loci, in which linked variants pool their votes: %,d; see loci.csv",
          loci.stream().filter(Locus::stable).count());
    }
    String verdict = ResultFiles.word(selection.status()) + ": " + selection.verdict();
    console.result("%s", verdict);
    selection.warnings().forEach(warning -> console.paragraph("warning: " + warning));
    verdicts.put(selection.status(), verdict);
  }

  @Override
  public void wroteEmpty(PathResult path) {
    verdicts.putIfAbsent(Status.NOT_CONVERGED, ResultText.printEnding(console, path));
  }
}

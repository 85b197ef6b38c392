package sparksmop.internal.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import sparksmop.internal.cli.InputLoader.LoadedInput;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.select.Loci;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.Checkpoints;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Resumption;
import sparksmop.internal.store.SelectionFiles;
import sparksmop.internal.store.Terms;
import sparksmop.selection.ColumnSelection.Entry;
import sparksmop.selection.SelectionSettings;

@Command(
    name = "select",
    description = {
      "Tells which columns are real, by how often fits to random halves of the rows choose them.",
      "The halves share one load and their scans."
    },
    footer =
        "%nExample:%n  ./submit.sh select --input train.svm --intercept --standardize --output stable")
final class SelectJob extends FitJob {
  /** With the lines around them, they fill a small terminal. */
  private static final int MOST_SHOWN = 10;

  @Override
  Scope scope() {
    return Scope.SELECTION;
  }

  @Override
  Map<String, String> fingerprint(Choices choices) {
    return Fingerprint.of(choices.selection(), choices.settings());
  }

  @Override
  ExitStatus fit(
      RoundProgress round,
      LoadedInput data,
      List<FitResult> starts,
      Resumption resumption,
      ResultWriter writer)
      throws IOException {
    SelectionSettings settings = data.choices().selection();

    long rows = Checkpoints.fingerprintInOrder(data.source());
    Console console = writer.console();
    SelectionResult selection =
        Fit.select(
            data.regression(data.choices().settings()),
            settings,
            resumption.begin(saved -> saved.resumeHalves(rows)).orElse(List.of()),
            round,
            done -> {
              console.status("%s of %s halves done".formatted(done.size(), settings.subsamples()));
              resumption.saveIfDue(files -> files.saveHalves(done, rows));
            });
    Terms terms = Terms.of(data.termShape(), selection.indices(), data.names());
    List<Locus> loci = Loci.of(selection, terms.sites(), data.source());
    String label = String.join(", ", data.labels());
    writer.commit(
        draft -> {
          draft.summarise(Map.of("label", label));
          draft.summarise(Map.of("loss", data.loss().name()));
          SelectionFiles.write(draft, label, selection, loci, terms);
        });
    String verdict = show(console, label, selection, loci, terms);
    return writer.end(selection.status(), verdict);
  }

  /** Returns the verdict. */
  private static String show(
      Console console, String label, SelectionResult selection, List<Locus> loci, Terms terms) {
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
    return verdict;
  }
}

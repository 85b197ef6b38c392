package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.brief;
import static sparksmop.internal.report.NumberText.count;
import static sparksmop.internal.report.NumberText.share;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.report.Chart.Scale;
import sparksmop.selection.ColumnSelection.Entry;

/** A selection as one HTML page, like a {@link Report}. */
public final class SelectionReport {
  /** So many rows of a table show what falls short, after the stable ones. */
  private static final int RUNNERS_UP = 10;

  private static final int MOST_ROWS = 1000;

  private SelectionReport() {}

  /** Only genotypes have loci and sites. */
  public static String of(
      String label,
      SelectionResult selection,
      List<Locus> loci,
      LongFunction<String> names,
      Map<Long, Site> sites) {
    Page page =
        new Page(
            "%s: %s"
                .formatted(
                    label, count(selection.stable().length, "stable column", "stable columns")),
            selection.guarantee());
    boolean proved = selection.status() == Status.OPTIMAL;
    if (!selection.warnings().isEmpty()) {
      page.verdict(
          new Verdict(
              Status.NOT_CONVERGED,
              proved ? "Read with care" : selection.verdict(),
              selection.warnings().stream().map(warning -> "Warning: " + warning).toList()));
    }
    columns(page, selection, names);
    if (!loci.isEmpty()) {
      loci(page, loci, names, sites);
    }
    page.section(
        "What this assumes",
        "The bound on false columns holds if all columns with no effect are equally likely to be chosen, and the fits do no worse than guessing. A column that is correlated with a real one can break the first."
            + (selection.hasPValues()
                ? " The p-values are already corrected for testing all columns. They hold if the rows are independent, the loss suits the label, and the halves choose all columns that have an effect."
                : ""));
    if (proved) {
      page.verdict(
          new Verdict(
              Status.OPTIMAL,
              "Optimal, with proof",
              List.of(selection.verdict() + ". Every column was checked.")));
    }
    return page.html();
  }

  private static void columns(Page page, SelectionResult selection, LongFunction<String> names) {
    List<Entry> shown = leading(selection.columns(), selection.stable().length);
    if (shown.isEmpty()) {
      page.section("The most frequent columns", "No half chose any column.");
      return;
    }
    page.charts(
        List.of(
            new Chart(
                    "The share of the halves that chose each column, from the most frequent down. The grey line is the threshold.")
                .x(
                    "Rank",
                    Scale.WHOLE,
                    IntStream.rangeClosed(1, shown.size()).asDoubleStream().toArray())
                .y("Frequency", Scale.LINEAR)
                .line("Frequency", shown.stream().mapToDouble(Entry::frequency).toArray())
                .faintLine("Threshold", Vectors.filled(shown.size(), selection.threshold()))));
    int width = selection.hasPValues() ? 4 : 3;
    page.foldedTable(
        "The most frequent columns",
        true,
        List.of("Column", "Frequency", "Stable", "p-value").subList(0, width),
        shown.stream()
            .map(
                column ->
                    List.of(
                            names.apply(column.index()),
                            share(column.frequency()),
                            word(column.stable()),
                            brief(column.pValue()))
                        .subList(0, width))
            .toList());
  }

  private static void loci(
      Page page, List<Locus> loci, LongFunction<String> names, Map<Long, Site> sites) {
    long stable = loci.stream().filter(Locus::stable).count();
    page.section(
        count(stable, "stable locus", "stable loci"),
        "Linked variants share their votes, so a locus counts as chosen when any of its variants is. It must pass the same threshold, but the bound on false columns does not cover loci.");
    List<List<String>> rows = new ArrayList<>();
    for (Locus locus : leading(loci, stable)) {
      List<Site> members = LongStream.of(locus.variants()).mapToObj(sites::get).toList();
      LongSummaryStatistics span =
          members.stream()
              .filter(Site::isPlaced)
              .mapToLong(site -> Long.parseLong(site.position()))
              .summaryStatistics();
      rows.add(
          List.of(
              names.apply(locus.lead()),
              members.get(0).chromosome(),
              span.getCount() == 0
                  ? "unknown"
                  : count(span.getMin()) + " to " + count(span.getMax()),
              count(members.size()),
              share(locus.frequency()),
              word(locus.stable())));
    }
    page.foldedTable(
        "The most frequent loci",
        true,
        List.of("Lead", "Chromosome", "Positions", "Variants", "Frequency", "Stable"),
        rows);
  }

  private static <T> List<T> leading(List<T> all, long stable) {
    return all.stream().limit(Math.min(MOST_ROWS, stable + RUNNERS_UP)).toList();
  }

  private static String word(boolean stable) {
    return stable ? "yes" : "no";
  }
}

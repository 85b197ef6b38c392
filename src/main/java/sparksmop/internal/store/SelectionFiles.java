package sparksmop.internal.store;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.report.SelectionReport;
import sparksmop.internal.store.folder.Draft;
import sparksmop.selection.ColumnSelection.Entry;

/** Writes the folder of a selection. */
public final class SelectionFiles {
  private SelectionFiles() {}

  /** The figures of a summary. */
  public static Map<String, Object> figures(SelectionResult selection) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("status", ResultFiles.word(selection.status()));
    figures.put("stable", selection.stable().length);
    figures.put("threshold", selection.threshold());
    figures.put("subsamples", selection.halves().size());
    figures.put("columnsPerFit", selection.columnsPerFit());
    figures.put("falseColumns", selection.bound().falseColumns());
    figures.put("candidates", selection.bound().candidates());
    figures.put("warnings", selection.warnings());
    figures.put("passes", selection.passes());
    figures.put("solveSeconds", selection.solveSeconds());
    return figures;
  }

  /** Only genotypes have loci. */
  public static void write(
      Draft draft, String label, SelectionResult selection, List<Locus> loci, Terms terms)
      throws IOException {
    draft.summarise(figures(selection));
    writeColumns(draft, selection, terms);
    draft.table(
        "subsamples.csv",
        List.of("subsample", "status", "lambda", "relativeGap", "columns"),
        rows ->
            selection
                .halves()
                .forEach(
                    half ->
                        rows.accept(
                            List.of(
                                half.subsample(),
                                ResultFiles.word(half.status()),
                                half.lambda(),
                                half.relativeGap(),
                                half.columns().length))));
    if (!terms.sites().isEmpty()) {
      draft.summarise(Map.of("stableLoci", loci.stream().filter(Locus::stable).count()));
      writeLoci(draft, loci, terms);
    }
    ResultFiles.report(
        draft, SelectionReport.of(label, selection, loci, terms::name, terms.sites()));
  }

  private static void writeColumns(Draft draft, SelectionResult selection, Terms terms)
      throws IOException {
    int width = selection.hasPValues() ? 5 : 4;
    draft.table(
        "selection.csv",
        List.of("index", "name", "frequency", "stable", "pValue").subList(0, width),
        rows -> {
          for (Entry column : selection.columns()) {
            String name = Draft.textCell(terms.name(column.index()));
            rows.accept(
                List.of(column.index(), name, column.frequency(), column.stable(), column.pValue())
                    .subList(0, width));
          }
        });
  }

  /** A row for each variant of each locus. */
  private static void writeLoci(Draft draft, List<Locus> loci, Terms terms) throws IOException {
    draft.table(
        "loci.csv",
        List.of("lead", "frequency", "stable", "index", "name", "chromosome", "position"),
        rows -> {
          for (Locus locus : loci) {
            for (long variant : locus.variants()) {
              Site site = Objects.requireNonNull(terms.sites().get(variant));
              rows.accept(
                  List.of(
                      Draft.textCell(terms.name(locus.lead())),
                      locus.frequency(),
                      locus.stable(),
                      variant,
                      Draft.textCell(terms.name(variant)),
                      Draft.textCell(site.chromosome()),
                      Draft.textCell(site.position())));
            }
          }
        });
  }
}

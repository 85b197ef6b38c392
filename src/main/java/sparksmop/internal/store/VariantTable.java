package sparksmop.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Site;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.StoragePath;

/** variants.csv: where the variants of a result lie, and their coefficients in one model. */
final class VariantTable {
  static final String FILE = "variants.csv";

  private static final List<String> SITE =
      List.of("chromosome", "position", "countedAllele", "otherAllele");

  private VariantTable() {}

  /** Has a row for each variant that any of the points uses. Other input gets no file. */
  static void write(Draft draft, List<FitResult> points, LinearModel model, Terms terms)
      throws IOException {
    if (!terms.sites().isEmpty()) {
      draft.table(FILE, header(terms), out -> rows(points, model, terms).forEach(out));
    }
  }

  /** Whether the file holds what {@link #write} would put there. */
  static boolean holds(StoragePath file, List<FitResult> points, LinearModel model, Terms terms)
      throws IOException {
    List<List<String>> found = new ArrayList<>();
    StoredCsv.forEachRow(
        file,
        row -> {
          List<String> cells = new ArrayList<>(header(terms).stream().map(row::getField).toList());
          // JDKs differ in how they write a double.
          cells.set(cells.size() - 1, Double.valueOf(row.getField("value")).toString());
          found.add(cells);
        });
    return found.equals(rows(points, model, terms));
  }

  private static List<String> header(Terms terms) {
    return Stream.of(terms.titles(), SITE, List.of("value")).flatMap(List::stream).toList();
  }

  private static List<List<String>> rows(List<FitResult> points, LinearModel model, Terms terms) {
    Map<Long, Double> coefficients = new HashMap<>();
    long[] indices = model.indices();
    double[] values = model.values();
    for (int k = 0; k < indices.length; k++) {
      coefficients.put(indices[k], values[k]);
    }
    LongStream columns =
        LongStream.concat(
            points.stream().flatMapToLong(point -> LongStream.of(point.coefficients().indices())),
            LongStream.of(indices));
    List<List<String>> rows = new ArrayList<>();
    for (long column : columns.distinct().sorted().toArray()) {
      Site site = terms.sites().get(column);
      if (site != null) {
        List<String> row = new ArrayList<>(terms.cells(column));
        Stream.of(site.chromosome(), site.position(), site.counted(), site.other())
            .forEach(text -> row.add(Draft.textCell(text)));
        row.add(Double.toString(coefficients.getOrDefault(column, 0.0)));
        rows.add(row);
      }
    }
    return rows;
  }
}

package sparksmop.internal.io.names;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Site;

/** The names of several runs of columns, laid side by side, and how their values were made. */
public final class EncodedNames implements ColumnNames {
  /** A model remembers a column's levels, to tell which are new, up to this many. */
  private static final int MOST_REMEMBERED = 10_000;

  private final List<ColumnNames> parts;
  private final Encoding encoding;
  private final Map<String, Span> categories;

  /** The encoding covers every column. Its levels are those to remember even when unused. */
  public EncodedNames(List<ColumnNames> parts, Encoding encoding, Map<String, Span> categories) {
    this.parts = parts;
    this.encoding = encoding;
    this.categories = categories;
  }

  /** Other columns and then these. The labels are those of this input. */
  public EncodedNames after(ColumnNames first) {
    int shift = first.count();
    Map<String, Span> all = new LinkedHashMap<>(first.categories());
    categories.forEach(
        (name, span) -> all.put(name, new Span(span.from() + shift, span.to() + shift)));
    List<ColumnNames> joined =
        new ArrayList<>(first instanceof EncodedNames table ? table.parts : List.of(first));
    joined.addAll(parts);
    return new EncodedNames(
        joined,
        first instanceof EncodedNames table ? encoding.plus(table.encoding) : encoding,
        all);
  }

  @Override
  public String name(int column) {
    return names(new int[] {column}).get(0);
  }

  @Override
  public List<String> names(int[] columns) {
    String[] names = new String[columns.length];
    int offset = 0;
    for (ColumnNames part : parts) {
      int from = offset;
      int to = from + part.count();
      int[] places =
          IntStream.range(0, columns.length)
              .filter(i -> columns[i] >= from && columns[i] < to)
              .toArray();
      List<String> found = part.names(Arrays.stream(places).map(i -> columns[i] - from).toArray());
      for (int i = 0; i < places.length; i++) {
        names[places[i]] = found.get(i);
      }
      offset = to;
    }
    return List.of(names);
  }

  /** A later part wins where two have the name. */
  @Override
  public int[] indices(List<String> names) {
    int[] columns = new int[names.size()];
    Arrays.fill(columns, -1);
    int offset = 0;
    for (ColumnNames part : parts) {
      int[] found = part.indices(names);
      for (int i = 0; i < found.length; i++) {
        columns[i] = found[i] >= 0 && found[i] < part.count() ? offset + found[i] : columns[i];
      }
      offset += part.count();
    }
    return columns;
  }

  @Override
  public int count() {
    return parts.stream().mapToInt(ColumnNames::count).sum();
  }

  @Override
  public Map<String, Span> categories() {
    return categories;
  }

  @Override
  public int[] covariates() {
    return encoding.covariates().stream()
        .map(
            name ->
                categories.containsKey(name)
                    ? categories.get(name).columns()
                    : indices(List.of(name)))
        .flatMapToInt(Arrays::stream)
        .filter(column -> column >= 0)
        .toArray();
  }

  @Override
  public Encoding encoding(int[] used) {
    Map<String, List<String>> levels = new TreeMap<>(encoding.levels());
    NavigableSet<Integer> sorted = new TreeSet<>(Arrays.stream(used).boxed().toList());
    categories.forEach(
        (name, span) -> {
          if (!sorted.subSet(span.from(), span.to()).isEmpty()) {
            levels.put(name, levels(name, span));
          }
        });
    ColumnNames first = parts.get(0);
    Encoding own =
        first.encoding(Arrays.stream(used).filter(column -> column < first.count()).toArray());
    Map<String, Double> means = new TreeMap<>(own.means());
    if (!encoding.means().isEmpty()) {
      names(used).forEach(name -> means.computeIfAbsent(name, encoding.means()::get));
    }
    return new Encoding(
            encoding.labels(),
            encoding.missing(),
            encoding.transposed(),
            levels,
            means,
            encoding.covariates())
        .withGenotypes(own.genotypes())
        .withTexts(encoding.texts());
  }

  @Override
  public Map<Long, Site> sites(int[] columns) {
    ColumnNames first = parts.get(0);
    return first.sites(Arrays.stream(columns).filter(column -> column < first.count()).toArray());
  }

  @Override
  public Export export(LinearModel model) {
    return parts.get(0).export(model);
  }

  private List<String> levels(String category, Span span) {
    int prefix = Encoding.prefix(category).length();
    return span.to() - span.from() > MOST_REMEMBERED
        ? List.of()
        : names(span.columns()).stream().map(name -> name.substring(prefix)).toList();
  }
}

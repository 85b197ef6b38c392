package sparksmop.internal.io.csv;

import static java.util.stream.Collectors.toSet;
import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Splits;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.TextFile;

/** CSV files that have the same columns, each in its own order and conventions. */
public final class CsvTable implements Table {
  private final Header header;
  private final ArrayList<CsvParser.Dialect> dialects;
  private final Splits splits;
  private final BitSet withText;

  public CsvTable(Reading reading, Location location, Collection<String> wanted) {
    Set<String> folded = wanted.stream().map(Header::fold).collect(toSet());
    boolean tabs = "tsv".equals(location.format());
    List<TextFile> files = location.textFiles();
    if (location.isPartitioned() && location.places().get(0).isDirectory()) {
      reading.note(location.name() + ": the names of key=value folders are not read as columns");
    }
    CsvLayout first = null;
    int next = 0;
    while (first == null || first.dataOffset() < 0) {
      if (next == files.size()) {
        throw location.noRows();
      }
      first = CsvLayout.of(reading.storage(), files.get(next++), tabs, folded, reading::note);
    }
    Header names = new Header(first.file().name(), first.names());
    dialects = new ArrayList<>(List.of(dialect(first, names)));
    ReadJobs.inThreads(
            files.subList(next, files.size()),
            file ->
                Optional.of(CsvLayout.of(reading.storage(), file, tabs, folded, reading::note))
                    .filter(layout -> layout.dataOffset() >= 0)
                    .map(layout -> dialect(layout, names)))
        .forEach(dialect -> dialect.ifPresent(dialects::add));
    header = names;
    withText = first.withText();
    splits =
        new Splits(
            reading,
            dialects.stream().map(CsvParser.Dialect::file).toList(),
            file -> !dialects.get(file).multiline());
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public boolean mayHoldText(int field) {
    return withText.get(field);
  }

  @Override
  public boolean stableOrder() {
    return true;
  }

  @Override
  public <T> JavaRDD<T> collect(int[] fields, boolean inOrder, Collector.Factory<T> collectors) {
    List<CsvParser.Dialect> byFile = dialects;
    String[] names = header.names().toArray(String[]::new);
    return splits.parse(
        split -> new CsvParser<>(byFile.get(split.fileIndex()), names, collectors.open()));
  }

  public static CsvParser.Dialect dialect(CsvLayout layout, Header header) {
    return new CsvParser.Dialect(
        layout.file(),
        layout.delimiter(),
        layout.notation(),
        layout.dataOffset(),
        layout.multiline() || layout.file().options().multiline(),
        cellOfField(layout, header.names()));
  }

  private static int @Nullable [] cellOfField(CsvLayout layout, List<String> fields) {
    if (Objects.equals(layout.names(), fields)) {
      return null;
    }
    Header own = new Header(layout.file().name(), layout.names());
    int[] cells = fields.stream().mapToInt(own::find).toArray();
    for (int field = 0; field < cells.length; field++) {
      if (cells[field] == Header.ABSENT) {
        throw differs(layout, "lacks the column " + quote(fields.get(field)));
      }
    }
    long matched = Arrays.stream(cells).distinct().count();
    if (matched != cells.length || matched != layout.names().size()) {
      throw differs(
          layout, "has %s columns, not %s".formatted(layout.names().size(), cells.length));
    }
    return cells;
  }

  private static InvalidInputException differs(CsvLayout layout, String how) {
    return new InvalidInputException(
        "%s differs from the files before it: it %s. Give all files the same columns"
            .formatted(layout.file().name(), how));
  }
}

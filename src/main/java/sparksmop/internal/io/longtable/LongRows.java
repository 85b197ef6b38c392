package sparksmop.internal.io.longtable;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.lower;
import static sparksmop.internal.io.longtable.LongTable.KEY;
import static sparksmop.internal.io.longtable.LongTable.ROW;
import static sparksmop.internal.io.longtable.LongTable.VALUE;
import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.side.TableFiles;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Selection;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;

/** The rows of a long table in the order of their keys, with their labels and weights. */
final class LongRows {
  static final String REPEATED = "is given again further on. Keep one, or their sum";

  private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}");

  private final Reading reading;
  private final LongTable table;
  private final boolean fitting;
  private final Map<String, Double> labels = new HashMap<>();
  private final Map<String, Double> weights = new HashMap<>();
  private final List<String> reservedKeys = new ArrayList<>();
  private final RowFacts facts;

  LongRows(Reading reading, LongTable table, boolean fitting) {
    this.reading = reading;
    this.table = table;
    this.fitting = fitting;
    InputOptions options = reading.options();
    String weight = fitting ? options.weight() : null;
    if (options.labels() != null) {
      readApart(options.labels(), weight);
    } else {
      readWithin(options.labelOrDefault(), labels);
      if (weight != null) {
        readWithin(weight, weights);
      }
    }
    Set<String> keys = new HashSet<>(labels.keySet());
    table.cells().select(ROW).distinct().collectAsList().forEach(row -> keys.add(row.getString(0)));
    List<String> ids = sorted(keys);
    if (fitting) {
      requireAll(ids, labels, "label");
    }
    if (weight != null) {
      requireAll(ids, weights, "weight");
    }
    facts =
        new RowFacts(
            new double[][] {
              ids.stream().mapToDouble(id -> labels.getOrDefault(id, Double.NaN)).toArray()
            },
            weight == null ? null : ids.stream().mapToDouble(this::weight).toArray(),
            null,
            ids.toArray(String[]::new));
  }

  RowFacts facts() {
    return facts;
  }

  String[] ids() {
    return Objects.requireNonNull(facts.ids());
  }

  /** The column keys that hold labels or weights, and so no column of A. */
  List<String> reservedKeys() {
    return reservedKeys;
  }

  /** Whole numbers by value, then other keys as text. */
  private static List<String> sorted(Set<String> keys) {
    record Key(boolean text, long number, String name) {}
    return keys.stream()
        .map(
            key ->
                WHOLE.matcher(key).matches()
                    ? new Key(false, Long.parseLong(key), key)
                    : new Key(true, 0, key))
        .sorted(
            Comparator.comparing(Key::text).thenComparingLong(Key::number).thenComparing(Key::name))
        .map(Key::name)
        .toList();
  }

  private void readApart(String path, @Nullable String weight) {
    InputOptions options = reading.options();
    String label = options.labelOrDefault();
    Table apart = TableFiles.open(reading, new Location(reading, path, null), List.of(label));
    Header header = apart.header();
    Selection selection =
        Selection.of(
            header.require(label, "--label"),
            weight == null ? Header.ABSENT : header.require(weight, "--weight"),
            options.id() == null
                ? header.require(options.longColumns().get(0), "--id")
                : header.require(options.id(), "--id"),
            fitting);
    RowFacts found = RowFacts.concat(selection.read(apart, false).map(RowBlock::facts).collect());
    for (int row = 0; row < found.rows(); row++) {
      String id = Objects.requireNonNull(found.ids())[row];
      if (id.isEmpty() || labels.put(id, found.labels().get(0)[row]) != null) {
        throw new InvalidInputException(
            "%s: the row key %s is empty or repeated. Give each row one label"
                .formatted(path, quote(id)));
      }
      if (weight != null) {
        weights.put(id, Objects.requireNonNull(found.weights())[row]);
      }
    }
  }

  private void readWithin(String name, Map<String, Double> into) {
    List<Row> found =
        table.cells().where(lower(col(KEY)).equalTo(lower(lit(name)))).collectAsList();
    List<String> spellings = found.stream().map(row -> row.<String>getAs(KEY)).distinct().toList();
    int match = new Header(reading.options().input(), spellings).find(name);
    if (match == Header.ABSENT) {
      if (fitting) {
        throw new InvalidInputException(
            ("%s has no column key %s. Name the keys of b and the weights with --label and"
                    + " --weight, or give a table of them with --labels")
                .formatted(reading.options().input(), quote(name)));
      }
      return;
    }
    String key = spellings.get(match);
    reservedKeys.add(key);
    for (Row cell : found) {
      String id = cell.getAs(ROW);
      if (key.equals(cell.getAs(KEY)) && into.put(id, cell.getAs(VALUE)) != null) {
        table.refuse((row, column) -> row.equals(id) && column.equals(key), REPEATED);
      }
    }
  }

  private void requireAll(List<String> ids, Map<String, Double> given, String what) {
    for (String id : ids) {
      if (!given.containsKey(id)) {
        table.refuse(
            (row, column) -> row.equals(id),
            "is in a row that has no %s. Give it one, or remove the row".formatted(what));
      }
    }
  }

  private double weight(String id) {
    double weight = Objects.requireNonNull(weights.get(id));
    if (weight < 0) {
      String key = reservedKeys.get(reservedKeys.size() - 1);
      table.refuse(
          (row, column) -> row.equals(id) && column.equals(key),
          "is negative. Row weights must be 0 or more");
    }
    return weight;
  }
}

package sparksmop.internal.io.longtable;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.lower;
import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.longtable.LongTable.KEY;
import static sparksmop.internal.io.longtable.LongTable.ROW;
import static sparksmop.internal.io.longtable.LongTable.VALUE;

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
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowFacts;

/**
 * The rows of a long table in the order of their keys, with their labels, weights and fold groups.
 */
final class LongRows {
  static final String REPEATED = "is given again further on. Keep one, or their sum";

  private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}");

  private final Reading reading;
  private final LongTable table;
  private final boolean fitting;
  private final List<String> reservedKeys = new ArrayList<>();
  private final List<Label> labels;
  private final RowFacts facts;

  LongRows(Reading reading, LongTable table, boolean fitting) {
    this.reading = reading;
    this.table = table;
    this.fitting = fitting;
    InputOptions options = reading.options();
    RowBlock known;
    if (options.labels() == null) {
      labels = options.labelNames().stream().map(Label::numeric).toList();
      known = readWithin();
    } else {
      Table apart = LabelTable.open(reading, List.of());
      int id =
          apart
              .header()
              .require(
                  Objects.requireNonNullElse(options.id(), options.table().longColumns().get(0)),
                  "--id");
      if (fitting) {
        LabelTable read =
            LabelTable.read(
                reading, apart, Roles.forFitting(options, apart.header(), id, options.weight()));
        labels = read.namesAfter(new ListedNames(List.of())).encoding(new int[0]).labels();
        known = read.rows();
      } else {
        labels = options.earlier().labels();
        known =
            LabelTable.read(
                reading,
                apart,
                Roles.forPrediction(reading, apart.header(), id),
                new ModelColumns(0, Map.of()));
      }
    }
    Map<String, Integer> places = LabelTable.places(known, String.valueOf(options.labels()));
    Set<String> keys = new HashSet<>(places.keySet());
    table.cells().select(ROW).distinct().collectAsList().forEach(row -> keys.add(row.getString(0)));
    RowFacts.Builder ordered = new RowFacts.Builder();
    for (String id : sorted(keys)) {
      Integer place = places.get(id);
      if (place != null) {
        ordered.copy(known.facts(), place).endRow();
      } else if (fitting) {
        refuseRow(id, "label");
      } else {
        ordered.label(labels.size() - 1, Double.NaN).id(id).endRow();
      }
    }
    facts = ordered.take();
  }

  List<Label> labels() {
    return labels;
  }

  RowFacts facts() {
    return facts;
  }

  String[] ids() {
    return Objects.requireNonNull(facts.ids());
  }

  /** The column keys that hold labels, weights or fold groups, and so no column of A. */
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

  /** The rows that have a label among the table's own entries. */
  private RowBlock readWithin() {
    InputOptions options = reading.options();
    if (options.split() != null) {
      throw new InvalidInputException(
          "--split names a column of words, but the values of a long table are numbers. Give that column in a table of labels, with --labels");
    }
    List<Map<String, Double>> values = options.labelNames().stream().map(this::entries).toList();
    FoldColumn foldBy = options.foldBy();
    Map<String, Double> groups = fitting && foldBy != null ? entries(foldBy.name()) : null;
    Map<String, Double> weights =
        fitting && options.weight() != null ? entries(options.weight()) : null;
    RowBlockBuilder rows = new RowBlockBuilder(0);
    for (String id :
        values.stream().flatMap(label -> label.keySet().stream()).distinct().sorted().toList()) {
      for (int which = 0; which < values.size(); which++) {
        rows.facts().label(which, values.get(which).getOrDefault(id, Double.NaN));
      }
      if (foldBy != null && groups != null) {
        rows.facts()
            .foldGroup(
                foldBy.group(LevelName.of(Double.toString(required(groups, id, "fold group")))));
      }
      if (weights != null) {
        rows.facts().weight(checkedWeight(required(weights, id, "weight"), id));
      }
      rows.facts().id(id);
      rows.endRow();
    }
    return rows.build(0);
  }

  /** The entries under one column key, by row key. */
  private Map<String, Double> entries(String name) {
    Map<String, Double> into = new HashMap<>();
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
      return into;
    }
    String key = spellings.get(match);
    reservedKeys.add(key);
    for (Row cell : found) {
      String id = cell.getAs(ROW);
      if (key.equals(cell.getAs(KEY)) && into.put(id, cell.getAs(VALUE)) != null) {
        table.refuse((row, column) -> row.equals(id) && column.equals(key), REPEATED);
      }
    }
    return into;
  }

  private double required(Map<String, Double> given, String id, String what) {
    if (!given.containsKey(id)) {
      refuseRow(id, what);
    }
    return given.getOrDefault(id, Double.NaN);
  }

  private void refuseRow(String id, String lacking) {
    table.refuse(
        (row, column) -> row.equals(id),
        "is in a row that has no %s. Give it one, or remove the row".formatted(lacking));
  }

  private double checkedWeight(double weight, String id) {
    if (weight < 0) {
      String key = reservedKeys.get(reservedKeys.size() - 1);
      table.refuse(
          (row, column) -> row.equals(id) && column.equals(key),
          "is negative. Row weights must be 0 or more");
    }
    return weight;
  }
}

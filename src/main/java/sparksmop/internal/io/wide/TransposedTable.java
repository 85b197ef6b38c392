package sparksmop.internal.io.wide;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.matrix.rows.Batches;

/**
 * A table whose file has a record for each field, named in its first column, and a column for each
 * record. Field 0 here holds the file's column names. The cells are shuffled once.
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
final class TransposedTable implements Table {
  /** A task holds 8 bytes for each. */
  private static final int CELLS_PER_TASK = 1 << 22;

  private final Header header;
  private final Plan plan;
  private final JavaRDD<Tile> tiles;

  /** Leaves out the file's columns that --ignore-columns names, and its index. */
  TransposedTable(Reading reading, Table stored) {
    Header columns = stored.header();
    Set<Integer> ignored =
        reading.options().table().ignoredColumns().stream()
            .map(columns::find)
            .collect(Collectors.toSet());
    List<Integer> index =
        reading.options().earlier().rules() > Encoding.FIRST_RULES
            ? stored.indexFields()
            : List.of();
    int nameField = nameField(stored, index);
    List<Integer> leftOut =
        index.stream().filter(f -> f != nameField && !ignored.contains(f)).toList();
    if (!leftOut.isEmpty()) {
      reading.note(
          "%s: the lines' index is left out: %s"
              .formatted(
                  columns.owner(),
                  BadValue.listed(leftOut.stream().map(columns.names()::get).toList())));
    }
    int[] sources =
        IntStream.range(0, columns.names().size())
            .filter(f -> f != nameField && !ignored.contains(f) && !index.contains(f))
            .toArray();
    if (sources.length == 0 || Arrays.stream(sources).anyMatch(stored::isVector)) {
      throw new InvalidInputException(
          columns.owner()
              + ": --transpose needs a column of names, and then a column for each row of A. Check --delimiter");
    }
    List<String> names = new ArrayList<>(List.of(""));
    stored.texts(nameField).collect().forEach(names::addAll);
    Map<String, Integer> fields = new HashMap<>();
    for (String name : names) {
      if (fields.put(name, fields.size()) != null) {
        throw new InvalidInputException(
            "%s: the name %s in the first column is empty or repeated. Give each line a name of its own"
                .formatted(columns.owner(), quote(name)));
      }
    }
    header = new Header(columns.owner(), names);
    int perTask = Math.max(1, Math.min(sources.length, CELLS_PER_TASK / names.size()));
    String[] ids = Arrays.stream(sources).mapToObj(columns.names()::get).toArray(String[]::new);
    plan = new Plan(columns.owner(), reading.share(names.toArray(String[]::new)), ids, perTask);
    Broadcast<Map<String, Integer>> shared = reading.share(fields);
    String owner = columns.owner();
    tiles =
        stored
            .collect(
                IntStream.concat(IntStream.of(nameField), Arrays.stream(sources)).toArray(),
                false,
                () -> new Cutter(owner, shared.value(), nameField, sources, perTask))
            .flatMapToPair(List::iterator)
            .partitionBy(new HashPartitioner((sources.length - 1) / perTask + 1))
            .values();
  }

  /** The first column, unless the names are pandas' index, which comes last in Parquet. */
  private static int nameField(Table stored, List<Integer> index) {
    if (stored.mayHoldText(0)) {
      return 0;
    }
    return index.stream().filter(stored::mayHoldText).findFirst().orElse(0);
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public boolean mayHoldText(int field) {
    return true;
  }

  @Override
  public boolean isTransposed() {
    return true;
  }

  @Override
  public boolean stableOrder() {
    return true;
  }

  @Override
  public <T> JavaRDD<T> collect(int[] fields, boolean inOrder, Collector.Factory<T> collectors) {
    Plan shape = plan;
    return tiles.mapPartitionsWithIndex(
        (task, parts) -> new Records(shape, task, parts).collect(collectors.open()), false);
  }

  private record Plan(String owner, Broadcast<String[]> names, String[] ids, int perTask)
      implements Serializable {}

  /** Some fields of one task's records. Not a record, which Kryo cannot write. */
  private static final class Tile implements Serializable {
    private final int[] fields;

    /** Field by field; NaN where the cell is the next of the texts. */
    private final double[] values;

    private final String[] texts;

    Tile(int[] fields, double[] values, String[] texts) {
      this.fields = fields;
      this.values = values;
      this.texts = texts;
    }
  }

  /** Cuts the file's records into a tile for each task. */
  private static final class Cutter
      implements Collector<List<Tuple2<Integer, Tile>>>, Batches<List<Tuple2<Integer, Tile>>> {
    private final String owner;
    private final Map<String, Integer> fieldOfName;
    private final int nameField;
    private final int[] sources;
    private final int perTask;
    private final List<Integer> fields = new ArrayList<>();
    private final Map<Integer, DoubleStream.Builder> values = new HashMap<>();
    private final Map<Integer, List<String>> texts = new HashMap<>();

    Cutter(
        String owner, Map<String, Integer> fieldOfName, int nameField, int[] sources, int perTask) {
      this.nameField = nameField;
      this.owner = owner;
      this.fieldOfName = fieldOfName;
      this.sources = sources;
      this.perTask = perTask;
    }

    @Override
    public void add(Cursor record) {
      Integer field = fieldOfName.get(record.text(nameField));
      if (field == null) {
        throw Storage.changed(owner);
      }
      fields.add(field);
      for (int first = 0; first < sources.length; first += perTask) {
        DoubleStream.Builder tile =
            values.computeIfAbsent(first / perTask, task -> DoubleStream.builder());
        for (int at = first; at < Math.min(first + perTask, sources.length); at++) {
          double value = record.tryNumber(sources[at]);
          tile.add(value);
          if (Double.isNaN(value)) {
            texts
                .computeIfAbsent(first / perTask, task -> new ArrayList<>())
                .add(record.text(sources[at]));
          }
        }
      }
    }

    @Override
    public Batches<List<Tuple2<Integer, Tile>>> batches() {
      return this;
    }

    @Override
    public boolean isFull() {
      return (long) fields.size() * sources.length >= CELLS_PER_TASK;
    }

    @Override
    public @Nullable List<Tuple2<Integer, Tile>> take() {
      int[] cut = fields.stream().mapToInt(field -> field).toArray();
      List<Tuple2<Integer, Tile>> batch = new ArrayList<>();
      values.forEach(
          (task, tile) ->
              batch.add(
                  new Tuple2<>(
                      task,
                      new Tile(
                          cut,
                          tile.build().toArray(),
                          texts.getOrDefault(task, List.of()).toArray(String[]::new)))));
      fields.clear();
      values.clear();
      texts.clear();
      return batch.isEmpty() ? null : batch;
    }
  }

  /** One task's records, put together from its tiles. */
  private static final class Records implements Cursor {
    private final Plan plan;
    private final int first;
    private final double[][] values;
    private final List<Map<Integer, String>> texts = new ArrayList<>();
    private int current = -1;

    Records(Plan plan, int task, Iterator<Tile> tiles) {
      this.plan = plan;
      first = task * plan.perTask();
      values =
          new double[Math.min(plan.perTask(), plan.ids().length - first)]
              [plan.names().value().length];
      for (int record = 0; record < values.length; record++) {
        values[record][0] = Double.NaN;
        texts.add(new HashMap<>(Map.of(0, plan.ids()[first + record])));
      }
      tiles.forEachRemaining(this::place);
    }

    <T> Iterator<T> collect(Collector<T> collector) {
      return collector
          .batches()
          .filledBy(
              () -> {
                if (++current == values.length) {
                  return false;
                }
                try {
                  collector.add(this);
                } catch (BadValue fault) {
                  throw fault.at(plan.owner() + ", column " + quote(text(0)));
                }
                return true;
              });
    }

    @Override
    public double tryNumber(int field) {
      return values[current][field];
    }

    @Override
    public String text(int field) {
      String text = texts.get(current).get(field);
      return text != null ? text : BigDecimal.valueOf(tryNumber(field)).toPlainString();
    }

    @Override
    public String subject(int field) {
      return "the line of " + quote(plan.names().value()[field]);
    }

    private void place(Tile tile) {
      int next = 0;
      int nextText = 0;
      for (int field : tile.fields) {
        for (int record = 0; record < values.length; record++) {
          values[record][field] = tile.values[next++];
          if (Double.isNaN(values[record][field])) {
            texts.get(record).put(field, tile.texts[nextText++]);
          }
        }
      }
    }
  }
}

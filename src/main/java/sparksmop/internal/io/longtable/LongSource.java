package sparksmop.internal.io.longtable;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static sparksmop.internal.io.longtable.LongTable.KEY;
import static sparksmop.internal.io.longtable.LongTable.ROW;
import static sparksmop.internal.io.longtable.LongTable.VALUE;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.names.EncodedNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.KeyNames;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.RowAssembly;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.Rows;

/**
 * A table with one record for each entry of A. Row keys are numbered on the driver, and column keys
 * on the executors: whole numbers by value, then other keys as text.
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class LongSource implements Source {
  private static final String COLUMN = "column";
  private static final StructType DICTIONARY =
      new StructType().add(KEY, StringType).add(COLUMN, IntegerType);

  private final Reading reading;
  private final String name;
  private final LongTable table;

  public LongSource(Reading reading, Location location) {
    reading.options().allowOnly("a long table", "--long", "--labels", "--label", "--id");
    this.reading = reading;
    this.name = location.name();
    this.table = new LongTable(reading, location);
  }

  @Override
  public Input forFitting() {
    LongRows rows = new LongRows(reading, table, true);
    JavaRDD<String> keys =
        table
            .cells()
            .select(KEY)
            .where(not(col(KEY).isInCollection(rows.reservedKeys())))
            .distinct()
            .sort(expr("try_cast(" + KEY + " as bigint)").asc_nulls_last(), col(KEY))
            .javaRDD()
            .map(row -> row.getString(0))
            .persist(StorageLevel.MEMORY_AND_DISK());
    reading.onRelease(() -> keys.unpersist(false));
    long count = keys.count();
    if (count == 0 || count > Integer.MAX_VALUE) {
      throw new InvalidInputException(
          "%s has %s column keys besides the label's. It must have from 1 to %s"
              .formatted(name, count, Integer.MAX_VALUE));
    }
    JavaPairRDD<String, Long> numbered = keys.zipWithIndex();
    KeyNames names = new KeyNames(numbered, (int) count);
    Dataset<Row> dictionary =
        reading
            .spark()
            .createDataFrame(
                numbered.map(key -> RowFactory.create(key._1(), key._2().intValue())), DICTIONARY);
    JavaRDD<RowBlock> blocks = blocks(rows, dictionary, (int) count, names::name);
    Encoding encoding = Encoding.of(rows.labels(), false);
    return new Input(
        new Rows(blocks, true), new EncodedNames(List.of(names), encoding, Map.of()), reading);
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    LongRows rows = new LongRows(reading, table, false);
    List<Row> used = new ArrayList<>();
    model.used().forEach((index, key) -> used.add(RowFactory.create(key, index)));
    Dataset<Row> dictionary =
        functions.broadcast(reading.spark().createDataFrame(used, DICTIONARY));
    long present = table.cells().join(dictionary, KEY).select(KEY).distinct().count();
    if (present < used.size()) {
      reading.note(
          "%s has no entry for %s of the %s columns that the model uses. They count as 0"
              .formatted(name, used.size() - present, used.size()));
    }
    IntFunction<String> names = column -> Objects.requireNonNull(model.used().get(column));
    return new PredictionInput(blocks(rows, dictionary, model.width(), names), true, reading);
  }

  private JavaRDD<RowBlock> blocks(
      LongRows rows, Dataset<Row> dictionary, int width, IntFunction<String> names) {
    Map<String, Integer> numbers = new HashMap<>();
    for (String id : rows.ids()) {
      numbers.put(id, numbers.size());
    }
    Broadcast<Map<String, Integer>> rowNumbers = reading.share(numbers);
    String input = name;
    JavaRDD<long[]> entries =
        table
            .cells()
            .join(dictionary, KEY)
            .select(ROW, COLUMN, VALUE)
            .javaRDD()
            .mapPartitions(cells -> pack(cells, rowNumbers.value(), input));
    RowAssembly assembly =
        new RowAssembly(reading, entries, table.cells().count(), rows.facts(), width);
    OptionalLong repeat = assembly.firstRepeat();
    if (repeat.isPresent()) {
      String id = rows.ids()[EntryBatcher.row(repeat.getAsLong())];
      String key = names.apply(EntryBatcher.column(repeat.getAsLong()));
      table.refuse((row, column) -> row.equals(id) && column.equals(key), LongRows.REPEATED);
    }
    return assembly.blocks();
  }

  private static Iterator<long[]> pack(
      Iterator<Row> cells, Map<String, Integer> rows, String input) {
    EntryBatcher entries = new EntryBatcher();
    return entries.filledBy(
        () -> {
          if (!cells.hasNext()) {
            return false;
          }
          Row cell = cells.next();
          Integer row = rows.get(cell.getString(0));
          if (row == null) {
            throw Storage.changed(input);
          }
          entries.add(row, cell.getInt(1), cell.getDouble(2));
          return true;
        });
  }
}

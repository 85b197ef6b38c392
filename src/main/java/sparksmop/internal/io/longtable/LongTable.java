package sparksmop.internal.io.longtable;

import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.side.TableFiles;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.ListCollector;
import sparksmop.internal.io.table.Table;

/** The checked cells of a long table, and the way back from a cell to its line. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
final class LongTable {
  static final String ROW = "row";
  static final String KEY = "key";
  static final String VALUE = "value";

  /** Picks cells by row key and column key. */
  @FunctionalInterface
  interface Keys extends BiPredicate<String, String>, Serializable {}

  private final String name;
  private final Table table;
  private final int[] fields;
  private final Dataset<Row> cells;

  LongTable(Reading reading, Location location) {
    List<String> columns = reading.options().table().longColumns();
    this.name = location.name();
    this.table = TableFiles.open(reading, location, columns);
    this.fields = columns.stream().mapToInt(c -> table.header().require(c, "--long")).toArray();
    if (Arrays.stream(fields).distinct().count() < fields.length) {
      throw new BadValue("--long names a column twice. Give ROW,COLUMN,VALUE").at(name);
    }
    StructType schema =
        new StructType().add(ROW, StringType).add(KEY, StringType).add(VALUE, DoubleType);
    this.cells =
        reading
            .spark()
            .createDataFrame(read((row, key) -> false, "").flatMap(List::iterator), schema)
            .persist(StorageLevel.MEMORY_AND_DISK());
    reading.onRelease(() -> cells.unpersist(false));
  }

  /** Keys are text here, whatever their type was. */
  Dataset<Row> cells() {
    return cells;
  }

  /** Reads the table again, to refuse the first such cell with its file and line. */
  void refuse(Keys keys, String reason) {
    ReadJobs.failInOrder(read(keys, reason), name);
  }

  private JavaRDD<List<Row>> read(Keys refused, String reason) {
    int[] roles = fields;
    return table.collect(
        roles, false, () -> new ListCollector<>(record -> cell(record, roles, refused, reason)));
  }

  private static Row cell(Table.Cursor record, int[] fields, Keys refused, String reason) {
    String row = record.text(fields[0]);
    String key = record.text(fields[1]);
    if (row.isEmpty() || key.isEmpty()) {
      throw new BadValue(
          "the %s key is missing. Fill it in, or remove the entry",
          row.isEmpty() ? "row" : "column");
    }
    if (refused.test(row, key)) {
      throw new BadValue(
          "the entry for row %s, column %s %s", BadValue.quote(row), BadValue.quote(key), reason);
    }
    return RowFactory.create(row, key, record.number(fields[2]));
  }
}

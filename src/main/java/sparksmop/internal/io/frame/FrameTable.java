package sparksmop.internal.io.frame;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.mllib.linalg.VectorUDT;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Feature;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.Notation;

/** Parquet, ORC or a catalog table. Columns go by position, so no user's name is parsed as SQL. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class FrameTable implements Table {
  private final Location location;
  private final ParquetFooters footers;
  private final StructField[] fields;
  private final Header header;
  private final boolean plainFiles;
  private final Notation notation;

  /**
   * The table's fields and then, for plain files, each record's file and the start of its split.
   */
  private final Dataset<Row> frame;

  public FrameTable(Reading reading, Location location) {
    this.footers = Frames.footers(reading, location);
    Dataset<Row> loaded = Frames.load(reading, location, footers);
    this.location = location;
    this.notation = Notation.of(reading.options().text());
    this.fields =
        Arrays.stream(loaded.schema().fields()).map(this::asStored).toArray(StructField[]::new);
    this.header = new Header(location.name(), List.of(loaded.columns()));
    this.plainFiles = !location.places().isEmpty() && !Frames.isDelta(reading, location);
    Dataset<Row> placed =
        plainFiles
            ? loaded.select(col("*"), col("_metadata.file_path"), col("_metadata.file_block_start"))
            : loaded;
    this.frame =
        placed.toDF(
            IntStream.range(0, placed.columns().length)
                .mapToObj(FrameTable::alias)
                .toArray(String[]::new));
    if (frame.isEmpty()) {
      throw location.noRows();
    }
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public boolean isVector(int field) {
    DataType type = fields[field].dataType();
    return type.equals(SQLDataTypes.VectorType())
        || type instanceof VectorUDT
        || (type instanceof ArrayType array && isNumber(array.elementType()));
  }

  @Override
  public boolean isNumeric(int field) {
    return isNumber(fields[field].dataType()) || isVector(field);
  }

  @Override
  public boolean mayHoldText(int field) {
    DataType type = fields[field].dataType();
    return type instanceof StringType
        || type instanceof DateType
        || type instanceof TimestampType
        || type instanceof TimestampNTZType;
  }

  @Override
  public Feature feature(int field) {
    StructField column = fields[field];
    if (isNumber(column.dataType()) || mayHoldText(field)) {
      return Feature.scalar(field, column.name());
    }
    if (!isVector(field)) {
      throw new InvalidInputException(
          "%s: column %s holds %s, not numbers or text. Convert it, or leave it out with --ignore-columns"
              .formatted(location.name(), quote(column.name()), column.dataType().simpleString()));
    }
    if (column.dataType().equals(SQLDataTypes.VectorType())) {
      AttributeGroup group = AttributeGroup.fromStructField(column);
      if (group.size() > 0) {
        return new Feature(field, column.name(), group.size(), elementNames(group));
      }
    }
    Column values = col(alias(field));
    List<Row> first = frame.select(values).where(values.isNotNull()).takeAsList(1);
    int width = first.isEmpty() ? 0 : FrameCursor.length(first.get(0).get(0));
    if (width == 0) {
      throw new InvalidInputException(
          "%s: column %s is empty in the first row. Fill it in, or leave it out with --ignore-columns"
              .formatted(location.name(), quote(column.name())));
    }
    return new Feature(field, column.name(), width, List.of());
  }

  @Override
  public List<Integer> indexFields() {
    List<Integer> byName = Table.super.indexFields();
    return IntStream.range(0, fields.length)
        .filter(field -> byName.contains(field) || footers.index().contains(fields[field].name()))
        .boxed()
        .toList();
  }

  @Override
  public boolean stableOrder() {
    return plainFiles;
  }

  @Override
  public <T> JavaRDD<T> collect(int[] used, boolean inOrder, Collector.Factory<T> collectors) {
    List<Column> columns = new ArrayList<>();
    int[] slots = new int[fields.length];
    BitSet nanoseconds = new BitSet();
    for (int field : used) {
      nanoseconds.set(field, footers.nanoseconds().contains(fields[field].name()));
      slots[field] = columns.size();
      columns.add(col(alias(field)));
    }
    Dataset<Row> records = frame;
    if (plainFiles) {
      Column file = col(alias(fields.length));
      Column start = col(alias(fields.length + 1));
      columns.addAll(List.of(file, start));
      if (inOrder) {
        // Spark reads the largest files first.
        records =
            frame.withColumn("turn", monotonically_increasing_id()).sort(file, start, col("turn"));
      }
    }
    FrameCursor.Layout layout =
        new FrameCursor.Layout(
            location.name(),
            header.names().toArray(String[]::new),
            slots,
            nanoseconds,
            notation,
            plainFiles,
            !inOrder || !plainFiles);
    return records
        .select(columns.toArray(Column[]::new))
        .javaRDD()
        .mapPartitions(rows -> new FrameCursor(layout).collect(rows, collectors.open()));
  }

  /** Timestamps in nanoseconds must not pass for numbers. */
  private StructField asStored(StructField column) {
    if (!footers.nanoseconds().contains(column.name())) {
      return column;
    }
    DataType type = column.dataType();
    if (isNumber(type)) {
      type = DataTypes.TimestampNTZType;
    } else if (type instanceof ArrayType array && isNumber(array.elementType())) {
      type = DataTypes.createArrayType(DataTypes.TimestampNTZType);
    }
    return DataTypes.createStructField(column.name(), type, true);
  }

  /** The names that a vector's attributes give, if they tell its elements apart. */
  private static List<String> elementNames(AttributeGroup group) {
    if (group.attributes().isEmpty()) {
      return List.of();
    }
    Attribute[] attributes = group.attributes().get();
    String[] names = new String[attributes.length];
    Arrays.setAll(
        names,
        element ->
            attributes[element].name().isDefined()
                ? attributes[element].name().get()
                : group.name() + "[" + element + "]");
    return Arrays.stream(names).distinct().count() == names.length ? List.of(names) : List.of();
  }

  private static boolean isNumber(DataType type) {
    return type instanceof NumericType || type instanceof BooleanType;
  }

  private static String alias(int field) {
    return "c" + field;
  }
}

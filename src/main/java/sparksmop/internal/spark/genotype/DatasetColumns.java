package sparksmop.internal.spark.genotype;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.ColumnPacker;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.SparkFailures;

/**
 * A Dataset with a row for each column of A: its name, and an array of its values, as Glow has
 * genotypes. Columns are numbered in the order of their names, since a Dataset's own order may
 * change whenever it is computed. They are packed before that sort, so genotypes are shuffled at
 * two bits.
 */
public final class DatasetColumns {
  private DatasetColumns() {}

  /**
   * Refuses names that are neither text nor whole numbers, and values that are no numeric array.
   */
  public static void checkSchema(Dataset<Row> dataset, String nameCol, String valuesCol) {
    DataType name = typeOf(dataset, nameCol);
    if (!List.of(DataTypes.StringType, DataTypes.IntegerType, DataTypes.LongType).contains(name)) {
      throw new InvalidInputException(
          "the column '%s' must hold text or whole numbers, but holds %s"
              .formatted(nameCol, name.simpleString()));
    }
    DataType values = typeOf(dataset, valuesCol);
    if (!(values instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      throw new InvalidInputException(
          "the column '%s' must hold arrays of numbers, but holds %s"
              .formatted(valuesCol, values.simpleString()));
    }
  }

  /** Loads the matrix. A null or NaN among a column's values stands for the mean of the others. */
  public static ShapedSource open(
      Dataset<Row> dataset, String nameCol, String valuesCol, RowFacts facts, Layout layout) {
    checkSchema(dataset, nameCol, valuesCol);
    ColumnRanges.checkLayout(layout, "the Dataset");
    SparkContext context = dataset.sparkSession().sparkContext();
    int rows = facts.rows();
    JavaPairRDD<String, byte[]> packed =
        dataset
            .select(key(dataset, nameCol), column(dataset, valuesCol).cast("array<double>"))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .mapToPair(row -> ArrayColumn.pack(row, rows))
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      return SparkFailures.unwrapping(
          () -> {
            ColumnTotals totals =
                packed.map(ColumnTotals::new).fold(new ColumnTotals(), ColumnTotals::plus);
            Shape shape = totals.shape(facts, layout, SparkSources.limits(context));
            int partitions = SparkSources.partitions(context, totals.bytes());
            return SparkSources.ofBlocks(
                shape, blocks(packed.sortByKey(true, partitions), rows, layout).rdd(), () -> {});
          });
    } finally {
      Cleanup.release(packed.rdd());
    }
  }

  /** The names of the columns with these numbers. */
  public static List<String> names(Dataset<Row> dataset, String nameCol, long[] indices) {
    Set<Long> wanted =
        Arrays.stream(indices).boxed().collect(Collectors.toCollection(HashSet::new));
    Map<Long, String> found =
        dataset
            .select(key(dataset, nameCol), column(dataset, nameCol).cast("string"))
            .javaRDD()
            .mapToPair(row -> new Tuple2<>(row.getString(0), row.getString(1)))
            .sortByKey()
            .values()
            .zipWithIndex()
            .filter(name -> wanted.contains(name._2()))
            .mapToPair(Tuple2::swap)
            .collectAsMap();
    List<String> names = new ArrayList<>();
    for (long index : indices) {
      String name = found.get(index);
      if (name == null) {
        throw new InvalidInputException("the Dataset has no column number " + index);
      }
      names.add(name);
    }
    return names;
  }

  private static JavaRDD<ColumnBlock> blocks(
      JavaPairRDD<String, byte[]> sorted, int rows, Layout layout) {
    JavaPairRDD<Long, byte[]> numbered =
        sorted
            .mapPartitions(DatasetColumns::distinct)
            .zipWithIndex()
            .mapToPair(
                column ->
                    new Tuple2<>(
                        (long) layout.unitOf(column._2().intValue()) << Integer.SIZE | column._2(),
                        column._1()));
    if (layout.listsGroups() || layout.run() > 1) {
      numbered = numbered.repartitionAndSortWithinPartitions(new ByUnit(sorted.getNumPartitions()));
    }
    return numbered.mapPartitions(
        columns ->
            new ColumnPacker(
                map(columns, column -> ArrayColumn.unpack(column._1().intValue(), column._2())),
                rows,
                layout));
  }

  /** The values alone. Equal names are neighbours, and in one partition. */
  public static Iterator<byte[]> distinct(Iterator<Tuple2<String, byte[]>> sorted) {
    String[] previous = new String[1];
    return map(
        sorted,
        column -> {
          if (column._1().equals(previous[0])) {
            throw new InvalidInputException(
                "two rows of the Dataset are named '%s'. Give each a name of its own"
                    .formatted(ArrayColumn.shown(column._1())));
          }
          previous[0] = column._1();
          return column._2();
        });
  }

  public static <S, T> Iterator<T> map(Iterator<S> items, Function<S, T> function) {
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(items, 0), false)
        .map(function)
        .iterator();
  }

  /** Text that sorts as the names do. Whole numbers are padded, as their digits would not. */
  private static org.apache.spark.sql.Column key(Dataset<Row> dataset, String nameCol) {
    org.apache.spark.sql.Column text = column(dataset, nameCol).cast("string");
    return typeOf(dataset, nameCol).equals(DataTypes.StringType)
        ? text
        : functions.lpad(text, 20, " ");
  }

  private static org.apache.spark.sql.Column column(Dataset<Row> dataset, String name) {
    return dataset.col("`" + name.replace("`", "``") + "`");
  }

  private static DataType typeOf(Dataset<Row> dataset, String name) {
    if (!List.of(dataset.columns()).contains(name)) {
      throw new InvalidInputException(
          "the Dataset has no column '%s'; it has %s".formatted(name, List.of(dataset.columns())));
    }
    return dataset.schema().apply(name).dataType();
  }

  /** Deals keys by their upper half, which is the unit. */
  private static final class ByUnit extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final int partitions;

    ByUnit(int partitions) {
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object key) {
      return (int) (((Long) key >>> Integer.SIZE) % partitions);
    }
  }

  /** The same by column. */
  public static Map<Integer, String> namesByPlace(
      Dataset<Row> dataset, String nameCol, int[] columns) {
    List<String> names = names(dataset, nameCol, Arrays.stream(columns).asLongStream().toArray());
    return IntStream.range(0, columns.length)
        .boxed()
        .collect(Collectors.toMap(i -> columns[i], names::get));
  }
}

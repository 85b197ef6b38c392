package sparksmop.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.TaskContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.spark.job.SparkFailures;

/** Reads the rows of a Dataset whose features are one vector or array column. */
public final class DatasetRows {
  private DatasetRows() {}

  /** Checks the schema now, and the values when they are read. */
  public static Rows of(
      Dataset<Row> dataset, String featuresCol, String labelCol, @Nullable String weightCol) {
    Dataset<Row> selected = select(dataset, featuresCol, labelCol, weightCol);
    return new Rows(
        SparkFailures.unwrapping(selected::toJavaRDD)
            .mapPartitions(rows -> new Reader(rows, featuresCol, labelCol, weightCol)),
        false,
        true);
  }

  /** Refuses missing columns and wrong types. Runs no job. */
  public static void checkSchema(
      Dataset<Row> dataset, String featuresCol, String labelCol, @Nullable String weightCol) {
    select(dataset, featuresCol, labelCol, weightCol);
  }

  private static Dataset<Row> select(
      Dataset<Row> dataset, String featuresCol, String labelCol, @Nullable String weightCol) {
    if (dataset.getClass().getName().contains(".connect.")) {
      throw new InvalidInputException(
          "this Dataset belongs to a Spark Connect session, which has no RDDs; use a classic"
              + " session (on Databricks, compute with dedicated access mode)");
    }
    if (dataset.isStreaming()) {
      throw new InvalidInputException("this Dataset is a stream; solve each batch of it instead");
    }
    Column features = column(dataset, featuresCol);
    DataType type = typeOf(dataset, features);
    if (!type.equals(SQLDataTypes.VectorType())
        && !(type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      throw wrongType(featuresCol, type, "an ml.linalg vector or an array of numbers");
    }
    List<Column> columns = new ArrayList<>(List.of(features, number(dataset, labelCol)));
    if (weightCol != null) {
      columns.add(number(dataset, weightCol));
    }
    return dataset.select(columns.toArray(Column[]::new));
  }

  private static Column number(Dataset<Row> dataset, String name) {
    Column column = column(dataset, name);
    DataType type = typeOf(dataset, column);
    if (!(type instanceof NumericType)) {
      throw wrongType(name, type, "numeric");
    }
    return column.cast("double");
  }

  /** A column of just this name, dots and all, or else whatever Spark makes of the name. */
  private static Column column(Dataset<Row> dataset, String name) {
    List<String> names = Arrays.asList(dataset.columns());
    Column column =
        functions.col(names.contains(name) ? "`" + name.replace("`", "``") + "`" : name);
    try {
      typeOf(dataset, column);
      return column;
    } catch (Exception e) {
      if (!(e instanceof AnalysisException)) {
        throw e;
      }
      throw new InvalidInputException(
          "the Dataset has no single column '%s'; its columns begin %s"
              .formatted(name, names.subList(0, Math.min(names.size(), 20))),
          e);
    }
  }

  private static DataType typeOf(Dataset<Row> dataset, Column column) {
    return dataset.select(column).schema().fields()[0].dataType();
  }

  private static InvalidInputException wrongType(String name, DataType type, String wanted) {
    return new InvalidInputException(
        "column '%s' must be %s, but is %s".formatted(name, wanted, type.simpleString()));
  }

  private static final class Reader implements Iterator<RowBlock> {
    private final Iterator<Row> rows;
    private final String featuresCol;
    private final String labelCol;
    private final @Nullable String weightCol;
    private final RowBlockBuilder builder;
    private long position;
    private int width;

    Reader(Iterator<Row> rows, String featuresCol, String labelCol, @Nullable String weightCol) {
      this.rows = rows;
      this.featuresCol = featuresCol;
      this.labelCol = labelCol;
      this.weightCol = weightCol;
      builder = new RowBlockBuilder(weightCol != null, this::place);
    }

    @Override
    public boolean hasNext() {
      return rows.hasNext();
    }

    @Override
    public RowBlock next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      while (rows.hasNext() && !builder.isFull()) {
        Row row = rows.next();
        position++;
        int size = addFeatures(present(row, 0, featuresCol));
        if (position > 1 && size != width) {
          throw builder.refusal(
              "column '%s' has %s features, and %s in the rows before"
                  .formatted(featuresCol, size, width));
        }
        width = size;
        builder.endRow(
            present(row, 1, labelCol).getDouble(1),
            weightCol == null ? 1 : present(row, 2, weightCol).getDouble(2));
      }
      return builder.build(width);
    }

    /** Returns how many features the row has, zeros included. */
    private int addFeatures(Row row) {
      if (row.get(0) instanceof SparseVector sparse) {
        for (int k = 0; k < sparse.indices().length; k++) {
          builder.add(sparse.indices()[k], sparse.values()[k]);
        }
        return sparse.size();
      }
      if (row.get(0) instanceof Vector dense) {
        builder.addAll(dense.toArray());
        return dense.size();
      }
      int index = 0;
      for (Number value : row.<Number>getList(0)) {
        if (value == null) {
          throw builder.refusal("the feature at index " + index + " is null");
        }
        builder.add(index++, value.doubleValue());
      }
      return index;
    }

    private Row present(Row row, int field, String name) {
      if (row.isNullAt(field)) {
        throw builder.refusal("column '" + name + "' is null");
      }
      return row;
    }

    private String place() {
      return "row %s of partition %s (features '%s', label '%s'%s)"
          .formatted(
              position,
              TaskContext.getPartitionId(),
              featuresCol,
              labelCol,
              weightCol == null ? "" : ", weight '" + weightCol + "'");
    }
  }
}

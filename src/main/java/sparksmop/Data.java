package sparksmop;

import breeze.linalg.Matrix;
import breeze.linalg.Vector;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.SparkSources;

/**
 * The matrix A, the labels b and any row weights. A Dataset is read by each solve and scanned on
 * the executors. Arrays and Breeze matrices are copied here and solved with no Spark session.
 */
public final class Data {
  private final List<RowBlock> blocks;
  private final @Nullable Distributed distributed;

  private record Distributed(
      Dataset<Row> dataset,
      String features,
      List<String> labels,
      @Nullable String weight,
      @Nullable String foldBy) {
    Distributed {
      DatasetRows.checkSchema(dataset, features, labels, weight, foldBy);
    }

    Rows rows() {
      return DatasetRows.of(dataset, features, labels, weight, foldBy);
    }
  }

  private Data(List<RowBlock> blocks, @Nullable Distributed distributed) {
    this.blocks = blocks;
    this.distributed = distributed;
  }

  /** A row of A in each vector or numeric array of one column, and b in a numeric column. */
  public static Data of(Dataset<Row> dataset, String featuresCol, String labelCol) {
    return distributed(dataset, featuresCol, labelCol, null);
  }

  /** The same, with each squared residual weighted by a column that is never negative. */
  public static Data of(
      Dataset<Row> dataset, String featuresCol, String labelCol, String weightCol) {
    return distributed(dataset, featuresCol, labelCol, weightCol);
  }

  /** A dense or compressed Breeze matrix, and b. */
  public static Data of(Matrix<?> a, Vector<?> b) {
    return local(LocalRows.of(a, b));
  }

  /** Row i of A is {@code a[i]}. */
  public static Data ofRows(double[][] a, double[] b) {
    return local(LocalRows.of(a, b, null));
  }

  /** The same, with each squared residual weighted by a number that is not negative. */
  public static Data ofRows(double[][] a, double[] b, double[] weights) {
    return local(LocalRows.of(a, b, weights));
  }

  /** Keeps the rows of a Dataset that have one value in this column in one fold. */
  public Data withFoldBy(String column) {
    if (distributed == null) {
      throw new InvalidInputException("arrays have no column '" + column + "'; use withFoldGroups");
    }
    return new Data(
        blocks,
        new Distributed(
            distributed.dataset(),
            distributed.features(),
            distributed.labels(),
            distributed.weight(),
            column));
  }

  /** Keeps the rows of arrays or a Breeze matrix that have equal groups in one fold. */
  public Data withFoldGroups(long[] groups) {
    if (distributed != null) {
      throw new InvalidInputException("a Dataset's rows have no order; use withFoldBy");
    }
    return local(LocalRows.withFoldGroups(blocks, groups));
  }

  ColumnSource open(Layout layout) {
    return distributed == null
        ? LocalSources.open(blocks, layout)
        : SparkSources.open(distributed.rows(), layout);
  }

  private static Data local(List<RowBlock> blocks) {
    return new Data(blocks, null);
  }

  private static Data distributed(
      Dataset<Row> dataset, String featuresCol, String labelCol, @Nullable String weightCol) {
    return new Data(
        List.of(), new Distributed(dataset, featuresCol, List.of(labelCol), weightCol, null));
  }
}

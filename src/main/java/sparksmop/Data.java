package sparksmop;

import breeze.linalg.Matrix;
import breeze.linalg.Vector;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.SparkSources;

/**
 * The matrix A, the labels b and any row weights. A Dataset is read by each solve and scanned on
 * the executors. Arrays and Breeze matrices are copied here and solved with no Spark session.
 */
public final class Data {
  private final Function<Layout, ColumnSource> loader;

  private Data(Function<Layout, ColumnSource> loader) {
    this.loader = loader;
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

  ColumnSource open(Layout layout) {
    return loader.apply(layout);
  }

  private static Data local(List<RowBlock> blocks) {
    return new Data(layout -> LocalSources.open(blocks, layout));
  }

  private static Data distributed(
      Dataset<Row> dataset, String featuresCol, String labelCol, @Nullable String weightCol) {
    DatasetRows.checkSchema(dataset, featuresCol, labelCol, weightCol);
    return new Data(
        layout ->
            SparkSources.open(DatasetRows.of(dataset, featuresCol, labelCol, weightCol), layout));
  }
}

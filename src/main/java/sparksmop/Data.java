package sparksmop;

import breeze.linalg.Matrix;
import breeze.linalg.Vector;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.ml.AttributeNames;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.run.GivenNames;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.genotype.DatasetColumns;

/**
 * The matrix A, the labels b and any row weights. A Dataset is read by each solve and scanned on
 * the executors. Arrays and Breeze matrices are copied here and solved with no Spark session.
 */
public final class Data {
  /** Rows that the driver holds: the whole matrix, or only the labels of {@link #byColumns}. */
  private final List<RowBlock> blocks;

  private final @Nullable ByRows byRows;
  private final @Nullable ByColumns byColumns;

  private record ByRows(Dataset<Row> dataset, DatasetRows.Roles roles) {
    ByRows {
      DatasetRows.checkSchema(dataset, roles);
    }
  }

  private record ByColumns(Dataset<Row> dataset, String names, String values) {}

  private Data(List<RowBlock> blocks, @Nullable ByRows byRows, @Nullable ByColumns byColumns) {
    this.blocks = blocks;
    this.byRows = byRows;
    this.byColumns = byColumns;
  }

  /** A row of A in each vector or numeric array of one column, and b in a numeric column. */
  public static Data of(Dataset<Row> dataset, String featuresCol, String labelCol) {
    return distributed(
        dataset,
        new DatasetRows.Roles(featuresCol, List.of(labelCol), null, null, LossColumns.NONE));
  }

  /** The same, with each squared residual weighted by a column that is never negative. */
  public static Data of(
      Dataset<Row> dataset, String featuresCol, String labelCol, String weightCol) {
    return distributed(
        dataset,
        new DatasetRows.Roles(featuresCol, List.of(labelCol), weightCol, null, LossColumns.NONE));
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

  /**
   * A column of A in each row of a Dataset, as Glow keeps variants: its name, and an array with a
   * number for each entry of b. See {@link #columnNames}.
   */
  public static Data ofColumns(Dataset<Row> dataset, String nameCol, String valuesCol, double[] b) {
    DatasetColumns.checkSchema(dataset, nameCol, valuesCol);
    return new Data(
        LocalRows.of(new double[b.length][0], b, null),
        null,
        new ByColumns(dataset, nameCol, valuesCol));
  }

  /** The names behind some coefficients' indices, for data made by {@link #ofColumns}. */
  public List<String> columnNames(long[] indices) {
    if (byColumns == null) {
      throw new InvalidInputException("only the columns of Data.ofColumns have names");
    }
    return DatasetColumns.names(byColumns.dataset(), byColumns.names(), indices);
  }

  /** Adds a label from another column of the Dataset. Any label may then be null in some rows. */
  public Data withLabel(String column) {
    return withRoles(roles -> roles.withLabel(column));
  }

  /** Adds a label to data whose b is an array or a vector. It is NaN where it is missing. */
  public Data withLabel(double[] b) {
    return new Data(LocalRows.withLabel(withOrderedRows(), b), null, byColumns);
  }

  /**
   * Keeps the rows of a Dataset that have one value in this column in one fold. For {@link
   * PathSettings#inTimeOrder} it holds numbers or dates.
   */
  public Data withFoldBy(String column) {
    return withRoles(roles -> roles.withFoldBy(new FoldColumn(column, false)));
  }

  /** Keeps rows that have equal groups in one fold, where b is an array or a vector. */
  public Data withFoldGroups(long[] groups) {
    return new Data(LocalRows.withFoldGroups(withOrderedRows(), groups), null, byColumns);
  }

  /** Adds a known term to each row's linear predictor, such as the logarithm of its exposure. */
  public Data withOffset(double[] offsets) {
    return new Data(LocalRows.withOffsets(withOrderedRows(), offsets), null, byColumns);
  }

  /** The same, from a numeric column of the Dataset. */
  public Data withOffset(String column) {
    return withRoles(
        roles -> roles.with(old -> new LossColumns(column, old.event(), old.strata())));
  }

  /** For the Cox loss: whether each row's time ends in the event, and is not censored. */
  public Data withEvent(boolean[] events) {
    return new Data(LocalRows.withEvents(withOrderedRows(), events), null, byColumns);
  }

  /** The same, from a column of the Dataset that holds 1 or true for an event. */
  public Data withEvent(String column) {
    return withRoles(
        roles -> roles.with(old -> new LossColumns(old.offset(), column, old.strata())));
  }

  /** For the Cox loss: rows with equal names share a baseline hazard. */
  public Data withStrata(String[] strata) {
    return new Data(LocalRows.withStrata(withOrderedRows(), strata), null, byColumns);
  }

  /** The same, from a column of the Dataset. */
  public Data withStrata(String column) {
    return withRoles(
        roles -> roles.with(old -> new LossColumns(old.offset(), old.event(), column)));
  }

  /** The same data, with its fold groups read as these settings need them. */
  Data forFolds(PathSettings path) {
    if (byRows != null && !path.splits().isEmpty()) {
      throw new InvalidInputException(
          "a Dataset's rows have no numbers; use withFoldBy, not splits");
    }
    FoldColumn foldBy = byRows == null ? null : byRows.roles().foldBy();
    return foldBy == null
        ? this
        : withRoles(roles -> roles.withFoldBy(new FoldColumn(foldBy.name(), path.isInTimeOrder())));
  }

  /** Those of arrays are label, label2 and so on. */
  List<Label> labels() {
    Stream<String> names =
        byRows != null
            ? byRows.roles().labels().stream()
            : IntStream.rangeClosed(1, blocks.isEmpty() ? 1 : blocks.get(0).facts().labels().size())
                .mapToObj(place -> Label.DEFAULT_NAME + (place == 1 ? "" : place));
    return names.map(Label::numeric).toList();
  }

  ColumnNames names(int count) {
    return new GivenNames(count, this::namesOf, Encoding.of(labels(), false));
  }

  private Map<Integer, String> namesOf(int[] columns) {
    if (byColumns != null) {
      return DatasetColumns.namesByPlace(byColumns.dataset(), byColumns.names(), columns);
    }
    return byRows == null
        ? Map.of()
        : AttributeNames.inAttributes(byRows.dataset().schema().apply(byRows.roles().features()));
  }

  ColumnSource open(Layout layout) {
    if (byColumns != null) {
      RowFacts facts = RowFacts.concat(blocks.stream().map(RowBlock::facts).toList());
      return DatasetColumns.open(
          byColumns.dataset(), byColumns.names(), byColumns.values(), facts, layout);
    }
    return byRows == null
        ? LocalSources.open(blocks, layout)
        : SparkSources.open(DatasetRows.of(byRows.dataset(), byRows.roles()), layout);
  }

  private Data withRoles(UnaryOperator<DatasetRows.Roles> change) {
    if (byRows == null) {
      throw new InvalidInputException(
          "this data's rows are not a Dataset's; pass an array, not a column's name");
    }
    return distributed(byRows.dataset(), change.apply(byRows.roles()));
  }

  private List<RowBlock> withOrderedRows() {
    if (byRows != null) {
      throw new InvalidInputException(
          "a Dataset's rows have no order; pass a column's name, not an array");
    }
    return blocks;
  }

  private static Data local(List<RowBlock> blocks) {
    return new Data(blocks, null, null);
  }

  private static Data distributed(Dataset<Row> dataset, DatasetRows.Roles roles) {
    return new Data(List.of(), new ByRows(dataset, roles), null);
  }
}

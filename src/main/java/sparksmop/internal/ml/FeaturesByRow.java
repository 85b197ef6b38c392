package sparksmop.internal.ml;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.SparkSources;
import sparksmop.ml.SmopParams;

/**
 * A Dataset with a vector of features in each row.
 *
 * @param featureNames the user's own, in place of those in the column's attributes
 */
public record FeaturesByRow(
    SmopParams stage, Dataset<Row> dataset, List<String> labels, String @Nullable [] featureNames)
    implements Training.TrainingData {

  @Override
  public ColumnSource open(@Nullable FoldColumn foldBy, Layout layout) {
    return SparkSources.open(DatasetRows.of(dataset, roles(foldBy)), layout);
  }

  /** Checks the schema first. */
  DatasetRows.Roles roles(@Nullable FoldColumn foldBy) {
    Columns.checkForFitting(stage, labels, dataset.schema());
    String weight = Columns.optional(stage, stage.weightCol());
    return new DatasetRows.Roles(
        Columns.features(stage), labels, weight, foldBy, ParamRules.lossColumns(stage));
  }

  @Override
  public VectorNames names(int[] used, int columns) {
    VectorNames attributes = VectorNames.of(dataset.schema(), stage);
    return featureNames == null ? attributes : attributes.replacedBy(featureNames, used, columns);
  }
}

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
import sparksmop.internal.stage.Training;
import sparksmop.internal.stage.VectorNames;
import sparksmop.ml.SmopParams;

/**
 * A Dataset with a vector of features in each row.
 *
 * @param featureNames the user's own, in place of those in the column's attributes
 */
public record FeaturesByRow(
    SmopParams stage, Dataset<Row> dataset, List<String> labels, String @Nullable [] featureNames)
    implements Training.TrainingData {

  /** With the phrases of the stage's textCol, if it has one. */
  public static Training.TrainingData withAnyText(
      SmopParams stage,
      Dataset<Row> dataset,
      List<String> labels,
      String @Nullable [] featureNames) {
    FeaturesByRow rows = new FeaturesByRow(stage, dataset, List.copyOf(labels), featureNames);
    return Columns.optional(stage, stage.textCol()) == null ? rows : new TextByRow(rows);
  }

  @Override
  public ColumnSource open(@Nullable FoldColumn foldBy, Layout layout) {
    return SparkSources.open(DatasetRows.of(dataset, roles(foldBy)), layout);
  }

  /** Checks the schema first. */
  DatasetRows.Roles roles(@Nullable FoldColumn foldBy) {
    Columns.checkForFitting(stage, labels, dataset.schema());
    String weight = Columns.optional(stage, stage.weightCol());
    return new DatasetRows.Roles(
        Columns.features(stage, dataset.schema()),
        labels,
        weight,
        foldBy,
        ParamRules.stage(stage).lossColumns());
  }

  @Override
  public VectorNames names(int[] used, int columns) {
    VectorNames attributes = AttributeNames.of(dataset.schema(), stage);
    return featureNames == null ? attributes : attributes.replacedBy(featureNames, used, columns);
  }
}

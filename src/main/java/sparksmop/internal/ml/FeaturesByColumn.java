package sparksmop.internal.ml;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.genotype.DatasetColumns;
import sparksmop.internal.stage.Training;
import sparksmop.internal.stage.VectorNames;
import sparksmop.ml.SmopParams;

/** A Dataset with a row for each feature: its name, and an array with a value for each label. */
public record FeaturesByColumn(
    SmopParams stage, Dataset<Row> dataset, String nameCol, String valuesCol, double[] b)
    implements Training.TrainingData {
  @Override
  public List<String> labels() {
    return List.of(stage.getLabelCol());
  }

  @Override
  public boolean hasNumberedRows() {
    return true;
  }

  @Override
  public ColumnSource open(@Nullable FoldColumn foldBy, Layout layout) {
    ParamRules.stage(stage).refuseColumnsOfRows(foldBy);
    List<RowBlock> labels = LocalRows.of(new double[b.length][0], b, null);
    return DatasetColumns.open(
        dataset,
        nameCol,
        valuesCol,
        RowFacts.concat(labels.stream().map(RowBlock::facts).toList()),
        layout);
  }

  @Override
  public VectorNames names(int[] used, int columns) {
    return new VectorNames(
        stage.getFeaturesCol(), DatasetColumns.namesByPlace(dataset, nameCol, used));
  }
}

package sparksmop.ml;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.stage.Tables;
import sparksmop.internal.stage.TrainedSelection;
import sparksmop.selection.ColumnSelection;

/** Which columns are real: the outcome of {@link SmopEstimator#select}. */
public final class SmopSelection {
  private final TrainedSelection trained;

  SmopSelection(TrainedSelection trained) {
    this.trained = trained;
  }

  /** The stable columns, the threshold, and what was proved. */
  public ColumnSelection selection() {
    return trained.selection();
  }

  /** The index, name, frequency, stable and pValue of each column that any half chose. */
  public Dataset<Row> table() {
    return Columns.frame(Tables.selection(trained));
  }

  /** A self-contained web page. */
  public String reportHtml() {
    return trained.reportHtml();
  }

  @Override
  public String toString() {

    return trained.describe();
  }
}

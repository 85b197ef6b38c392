package sparksmop.ml;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksmop.internal.ml.Tables;
import sparksmop.internal.ml.TrainedSelection;
import sparksmop.internal.report.SelectionReport;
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
    return Tables.selection(trained);
  }

  /** A self-contained web page. */
  public String reportHtml() {
    return SelectionReport.of(
        trained.label(), trained.selection(), List.of(), trained.names(), Map.of());
  }

  @Override
  public String toString() {
    return "SmopSelection: %s stable. %s"
        .formatted(selection().stable().length, trained.selection().guarantee());
  }
}

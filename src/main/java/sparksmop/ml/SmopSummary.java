package sparksmop.ml;

import java.util.Objects;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksmop.Solution;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.stage.Tables;
import sparksmop.internal.stage.Trained;

/** How well a model fits its training rows, what was proved, and how the solver got there. */
public abstract class SmopSummary {
  final FitQuality quality;
  private final FitResult result;
  private final Trained trained;

  SmopSummary(Trained trained) {
    quality = Objects.requireNonNull(trained.quality());
    result = trained.result();
    this.trained = trained;
  }

  /** The number of rows of positive weight. */
  public long numInstances() {
    return quality.rows();
  }

  /** The certificate: status, objective, lower bound, gap, residual norm and dual vector. */
  public Solution solution() {
    return result;
  }

  /** How far the answer is from feasible and from optimal, in words. */
  public String explanation() {
    return Explanation.distance(result);
  }

  /** One row for each scan of the matrix, with the fields of {@link sparksmop.Pass}. */
  public Dataset<Row> history() {
    return Columns.frame(Tables.history(result));
  }

  /** A self-contained web page with the fit, the largest coefficients and the proof. */
  public String reportHtml() {
    return trained.reportHtml();
  }

  @Override
  public String toString() {

    return trained.describe();
  }
}

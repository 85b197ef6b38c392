package sparksmop.ml;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksmop.Solution;
import sparksmop.internal.ml.ModelData;
import sparksmop.internal.ml.Tables;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.report.Report;

/** What was proved about a model, and how the solver got there. */
public final class SmopRegressionSummary {
  private final Solution solution;
  private final ModelData data;

  SmopRegressionSummary(Solution solution, ModelData data) {
    this.solution = solution;
    this.data = data;
  }

  /** The certificate: status, objective, lower bound, gap, residual norm and dual vector. */
  public Solution solution() {
    return solution;
  }

  /** One row for each scan of the matrix, with the fields of {@link sparksmop.Pass}. */
  public Dataset<Row> history() {
    return Tables.history((FitResult) solution);
  }

  /** A self-contained web page with the verdict, the largest coefficients and convergence. */
  public String reportHtml() {
    return Report.of(solution, data.names().ofTerms(data.model()));
  }

  @Override
  public String toString() {
    return "%s: objective=%s, relativeGap=%s, residualNorm=%s, rho=%s, passes=%s"
        .formatted(
            Tables.status(solution),
            solution.objective(),
            solution.relativeGap(),
            solution.residualNorm(),
            solution.rho(),
            solution.passes());
  }
}

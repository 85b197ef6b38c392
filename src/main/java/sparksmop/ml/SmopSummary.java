package sparksmop.ml;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksmop.Solution;
import sparksmop.internal.ml.Tables;
import sparksmop.internal.ml.Trained;
import sparksmop.internal.ml.VectorNames;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.report.Report;
import sparksmop.internal.store.ResultFiles;

/** How well a model fits its training rows, what was proved, and how the solver got there. */
public abstract class SmopSummary {
  final FitQuality quality;
  private final FitResult result;
  private final VectorNames names;

  SmopSummary(Trained trained) {
    quality = Objects.requireNonNull(trained.quality());
    result = trained.result();
    names = trained.names();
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
    return Tables.history(result);
  }

  /** A self-contained web page with the fit, the largest coefficients and the proof. */
  public String reportHtml() {
    return Report.of(result, quality, names.ofTerms(result.coefficients()), Map.of());
  }

  @Override
  public String toString() {
    String figures =
        quality.metrics().byName().entrySet().stream()
            .map(
                figure -> String.format(Locale.ROOT, "%s=%.4g", figure.getKey(), figure.getValue()))
            .collect(Collectors.joining(", "));
    return String.format(
        Locale.ROOT,
        "%s: %,d of %,d columns on %,d rows; %s; %s: %s",
        quality.label(),
        result.coefficients().columns().length,
        quality.columns(),
        quality.rows(),
        figures,
        ResultFiles.word(result.status()),
        explanation());
  }
}

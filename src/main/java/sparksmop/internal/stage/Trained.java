package sparksmop.internal.stage;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.report.Report;
import sparksmop.internal.store.ResultFiles;

/**
 * One model as the solver gave it.
 *
 * @param quality null for a point of a loaded path
 * @param baseline of a survival model
 * @param classes a classifier's labels, ascending; otherwise empty
 */
public record Trained(
    FitResult result,
    @Nullable FitQuality quality,
    @Nullable Baseline baseline,
    VectorNames names,
    double[] classes) {
  /** One line on the fit and its proof. It needs the quality. */
  public String describe() {
    FitQuality quality = Objects.requireNonNull(this.quality);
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
        Explanation.distance(result));
  }

  public String reportHtml() {
    return Report.of(result, quality, names.ofTerms(result.coefficients()), Map.of());
  }
}

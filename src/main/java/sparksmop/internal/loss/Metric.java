package sparksmop.internal.loss;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.Validation;

/**
 * A figure of how well a model predicts. Every mean in one is weighted.
 *
 * @param key its name in a summary
 * @param isShare whether it is at most 1, and has no unit
 */
public record Metric(String key, String title, boolean isShare) implements Serializable {
  public static final Metric RMSE = new Metric("rootMeanSquaredError", "RMSE", false);

  /** The share of the labels' variance about their mean that is explained. */
  public static final Metric R_SQUARED = new Metric("rSquared", "R squared", true);

  /** The mean for a row: twice the loss. */
  public static final Metric DEVIANCE = new Metric("deviance", "deviance", false);

  public static final Metric ABSOLUTE_ERROR =
      new Metric("meanAbsoluteError", "absolute error", false);

  public static final Metric ERROR_RATE = new Metric("errorRate", "error rate", true);

  /** The chance that a positive row scores above a negative one. A tie counts half. */
  public static final Metric AUC = new Metric("areaUnderRoc", "AUC", true);

  /**
   * Harrell's C: the chance that, of two rows, the one whose event came first has the higher risk.
   */
  public static final Metric CONCORDANCE = new Metric("concordance", "C index", true);

  /** The figure of a score; empty for the loss's own error. */
  public static Optional<Metric> of(Score score) {
    return Optional.ofNullable(
        switch (score) {
          case ERROR -> null;
          case ABSOLUTE_ERROR -> ABSOLUTE_ERROR;
          case ERROR_RATE -> ERROR_RATE;
          case AUC -> AUC;
          case CONCORDANCE -> CONCORDANCE;
        });
  }

  /** What a score is multiplied by for the least to be the best. */
  public static int sign(Score score) {
    return score == Score.AUC || score == Score.CONCORDANCE ? -1 : 1;
  }

  /** Those that a path has beside the error: the loss's, and that of its score. */
  public static List<Metric> further(LossFamily loss, Score score) {
    return Stream.concat(loss.furtherFigures().stream(), of(score).stream()).distinct().toList();
  }

  /** The figures, by point, that a validation has beside the error. */
  public static Map<Metric, List<Double>> further(Validation validation) {
    Map<Metric, List<Double>> figures = new LinkedHashMap<>();
    figures.put(ERROR_RATE, validation.errorRates());
    figures.put(AUC, validation.areasUnderRoc());
    figures.put(CONCORDANCE, validation.concordances());
    of(validation.score()).ifPresent(metric -> figures.put(metric, validation.scores()));
    figures.values().removeIf(List::isEmpty);
    return figures;
  }

  /** Its name in a summary where it is taken on held-out rows. */
  public String validationKey() {
    return "validation" + StringUtils.capitalize(key);
  }

  /** What a score is called within a sentence. */
  public static String title(Score score, LossFamily loss) {
    return of(score).map(Metric::title).orElse(loss.errorName().toLowerCase(Locale.ROOT));
  }
}

package sparksmop.internal.model.validation;

import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.loss.Metric;

/** Chooses among a path's points by their figures on held-out rows. */
public final class PointChoice {
  private PointChoice() {}

  /** A figure's mean at each point, and the standard error of that. */
  public record Curve(List<Double> means, List<Double> standardErrors) {
    static final Curve NONE = new Curve(List.of(), List.of());
  }

  /** The figure by which the points were chosen. */
  public static Curve deciding(Validation validation) {
    return validation.score() == Score.ERROR
        ? new Curve(validation.meanSquaredErrors(), validation.standardErrors())
        : new Curve(validation.scores(), validation.scoreStandardErrors());
  }

  /**
   * Null if no point has a score.
   *
   * @param further each point's mean of a figure; empty where the loss has none such
   * @param standardErrorsOfScore for the figure of a score other than the error
   */
  public static @Nullable Validation of(
      int folds,
      Curve error,
      Score score,
      Function<Metric, List<Double>> further,
      Function<Metric, List<Double>> standardErrorsOfScore) {
    Curve other =
        Metric.of(score)
            .map(metric -> new Curve(further.apply(metric), standardErrorsOfScore.apply(metric)))
            .orElse(Curve.NONE);
    Curve deciding = score == Score.ERROR ? error : other;
    double[] losses =
        deciding.means.stream().mapToDouble(mean -> Metric.sign(score) * mean).toArray();
    int best =
        IntStream.range(0, losses.length)
            .filter(point -> !Double.isNaN(losses[point]))
            .boxed()
            .min(Comparator.comparingDouble(point -> losses[point]))
            .orElse(-1);
    if (best < 0) {
      return null;
    }
    int simplest = 0;
    while (simplest < best
        && !(losses[simplest] <= losses[best] + deciding.standardErrors.get(best))) {
      simplest++;
    }
    return new Validation(
        folds,
        error.means,
        error.standardErrors,
        best,
        simplest,
        further.apply(Metric.ERROR_RATE),
        further.apply(Metric.AUC),
        further.apply(Metric.CONCORDANCE),
        score,
        other.means,
        other.standardErrors);
  }
}

package sparksmop.internal.loss;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.Settings;
import sparksmop.SolutionPath.Validation;
import sparksmop.Ties;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.loss.cox.CoxLoss;
import sparksmop.internal.loss.cox.Outcomes;
import sparksmop.internal.loss.multinomial.MultinomialLoss;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.LossFacts;

/**
 * A kind of loss f, which is half the deviance: convex in the linear predictor η, with infimum 0.
 * It owns all that depends on it: which labels are valid, its mathematics, its link, how folds are
 * dealt, and the figures by which a model is validated and shown. Most are a {@link RowLoss}.
 */
public interface LossFamily extends Serializable {
  static LossFamily of(Loss loss) {
    return of(loss, Ties.EFRON);
  }

  /** The register of losses. */
  static LossFamily of(Loss loss, Ties ties) {
    return switch (loss) {
      case SQUARED -> new SquaredLoss();
      case LOGISTIC -> new LogisticLoss();
      case POISSON -> new PoissonLoss();
      case MULTINOMIAL -> new MultinomialLoss();
      case COX -> new CoxLoss(ties, LossFacts.NONE);
    };
  }

  /** The loss that the settings name, for vectors of just these rows. */
  static LossFamily of(Settings settings, ColumnSource rows) {
    return of(settings.loss()).forRows(settings, rows);
  }

  /** This loss, with what it takes from the settings and the rows. */
  default LossFamily forRows(Settings settings, ColumnSource rows) {
    if (rows.lossFacts().events() != null || rows.lossFacts().strata() != null) {
      throw new InvalidInputException(
          "events and strata belong to the cox loss, not to the %s loss".formatted(name()));
    }
    return this;
  }

  /** This loss on new rows that have these facts. */
  default LossFamily with(LossFacts facts) {
    return this;
  }

  /** As in "the logistic loss". */
  String name();

  /** As in "Logistic regression". */
  default String modelName() {
    return StringUtils.capitalize(name());
  }

  /** The loss on these labels, which are {@link #coded} already. */
  LossFunction on(double[] labels, double[] offsets, WeightedSpace space);

  /** Whether it takes events, and so one label, which is their time. */
  default boolean isSurvival() {
    return false;
  }

  /** Whether adding a constant to η changes nothing, so that a model has no intercept. */
  default boolean ignoresIntercept() {
    return false;
  }

  /** Whether each class has its own linear predictor. */
  default boolean scoresEachClass() {
    return false;
  }

  /** How many linear predictors a row has for one label. */
  default int outputs() {
    return 1;
  }

  /** The same loss, whose messages use these words for its classes. */
  default LossFamily withClassNames(List<String> names) {
    return this;
  }

  /** Of free coefficients that all give the same fit, moves to those that a model reports. */
  default void centre(double[] free) {}

  default boolean takesNegativeLabels() {
    return true;
  }

  /**
   * Refuses weighted rows in which there is nothing to fit.
   *
   * @param rows what a message calls them
   */
  default void requireSignal(double[] labels, double[] weights, String rows) {}

  /** The labels as the loss takes them. It refuses those that it cannot take. */
  default double[] coded(double[] labels) {
    for (int row = 0; row < labels.length && !takesNegativeLabels(); row++) {
      if (labels[row] < 0) {
        throw new InvalidInputException(
            "the %s loss takes no negative label, but that of row %s, counting from 0, is %s"
                .formatted(name(), row, labels[row]));
      }
    }
    return labels;
  }

  /**
   * The values that stand for classes 0, 1 and so on, in the rows that count. Empty for numbers.
   */
  default double[] classes(double[] labels, double[] weights) {
    return new double[0];
  }

  /** A value for each row, of which every fold should get its share; null if there is none. */
  default double @Nullable [] foldStrata(double[] labels) {
    return null;
  }

  /**
   * The rho at which a fold's model matches that of all rows. The same mean loss on fewer rows is a
   * shorter residual.
   *
   * @param share of the weight that the fold trains on
   * @param empty the empty model's residual norm on all rows
   * @param emptyInFold the same on those of the fold
   */
  default double rhoOfFold(double rho, double share, double empty, double emptyInFold) {
    return rho * Math.sqrt(share);
  }

  /** Present for a survival model. */
  default Optional<Outcomes> timesToEvent(double[] labels, double[] weights) {
    return Optional.empty();
  }

  /** Present for a survival model. */
  default Optional<Baseline> baseline(double[] labels, double[] predictors, double[] weights) {
    return Optional.empty();
  }

  /** The inverse link: the label's expected value at a linear predictor. */
  default double mean(double predictor) {
    return predictor;
  }

  /** Whether the residual norm is a length, so that a noise level or a refit has a meaning. */
  default boolean isLeastSquares() {
    return false;
  }

  /** Whether the label's mean leaves its variance open, so that a test must estimate it. */
  default boolean hasDispersion() {
    return isLeastSquares();
  }

  /** How well linear predictors fit coded labels. */
  Metrics metrics(double[] labels, double[] predictors, double[] weights);

  /**
   * Each row's error. Unless the {@link #validator} differs, a point is chosen by their weighted
   * mean on the held-out rows.
   */
  double[] rowErrors(double[] labels, double[] predictors, double[] weights);

  default double meanError(double[] labels, double[] predictors, double[] weights) {
    double[] errors = rowErrors(labels, predictors, weights);
    return Metrics.mean(weights, i -> errors[i]);
  }

  /** Those of the {@link #metrics} that validation reports beside the error. */
  default List<Metric> furtherFigures() {
    return List.of();
  }

  /**
   * The figures that may choose a point in the place of the error. A label that is a number has no
   * further ones.
   */
  default List<Metric> scores() {
    return furtherFigures().isEmpty() ? List.of(Metric.ABSOLUTE_ERROR) : furtherFigures();
  }

  /** From all rows' predictors, gives the error on the held-out rows, and the further figures. */
  default UnaryOperator<double[]> validator(double[] labels, double[] weights, int[] heldOut) {
    double[] observed = Vectors.gather(labels, heldOut);
    double[] own = Vectors.gather(weights, heldOut);
    return all -> {
      double[] predictors = Vectors.gather(all, heldOut);
      Metrics metrics =
          furtherFigures().isEmpty() ? Metrics.NONE : metrics(observed, predictors, own);
      return DoubleStream.concat(
              DoubleStream.of(meanError(observed, predictors, own)),
              furtherFigures().stream().mapToDouble(metrics::get))
          .toArray();
    };
  }

  /** What that error is called. */
  default String errorName() {
    return "Deviance";
  }

  /**
   * A mean error as a person reads it, with its own figure first.
   *
   * @param variance of the labels; NaN if it is not known
   */
  default Metrics ofError(double error, double variance) {
    return Metrics.NONE.with(Metric.DEVIANCE, error);
  }

  /** The same for a point's validation, with the further figures. */
  default Metrics validated(Validation validation, int point, double variance) {
    Metrics metrics = ofError(validation.meanSquaredErrors().get(point), variance);
    for (Map.Entry<Metric, List<Double>> figure : Metric.further(validation).entrySet()) {
      metrics = metrics.with(figure.getKey(), figure.getValue().get(point));
    }
    return metrics;
  }
}

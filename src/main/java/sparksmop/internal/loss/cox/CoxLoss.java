package sparksmop.internal.loss.cox;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.Ties;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.PoissonLoss;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.LossFacts;

/**
 * Proportional hazards. The label is a time, and η the logarithm of the relative risk.
 *
 * @param facts of the rows that every vector given to it must have
 */
public record CoxLoss(Ties ties, LossFacts facts) implements LossFamily {
  @Override
  public String name() {
    return "cox";
  }

  @Override
  public LossFamily forRows(Settings settings, ColumnSource rows) {
    LossFacts given = rows.lossFacts();
    if (given.events() == null) {
      throw new InvalidInputException("the cox loss needs to know which times end in the event");
    }
    return new CoxLoss(settings.ties(), given);
  }

  @Override
  public LossFamily with(LossFacts others) {
    return new CoxLoss(ties, others);
  }

  @Override
  public boolean isSurvival() {
    return true;
  }

  @Override
  public boolean ignoresIntercept() {
    return true;
  }

  @Override
  public boolean takesNegativeLabels() {
    return false;
  }

  @Override
  public void requireSignal(double[] times, double[] weights, String rows) {
    boolean[] events = outcomes(times, weights).events();
    if (IntStream.range(0, times.length).noneMatch(i -> events[i] && weights[i] > 0)) {
      throw new InvalidInputException(
          "the cox loss needs events, but " + rows + " have no events: all are censored");
    }
  }

  @Override
  public Optional<Outcomes> timesToEvent(double[] times, double[] weights) {
    return Optional.of(outcomes(times, weights));
  }

  /**
   * This deviance grows faster than the rows, as the risk sets grow too. What a model gains over
   * the empty one is in proportion to them, until little deviance is left.
   */
  @Override
  public double rhoOfFold(double rho, double share, double empty, double emptyInFold) {
    double byGain = emptyInFold * emptyInFold - share * (empty * empty - rho * rho);
    return Math.max(
        Math.sqrt(Math.max(0, byGain)), empty > 0 ? rho / empty * emptyInFold / 2 : rho);
  }

  private Outcomes outcomes(double[] times, double[] weights) {
    return Outcomes.of(times, facts, weights);
  }

  @Override
  public LossFunction on(double[] times, double[] offsets, WeightedSpace space) {
    return new CurvedLoss(likelihood(times, space), offsets, space);
  }

  private PartialLikelihood likelihood(double[] times, WeightedSpace space) {
    return new PartialLikelihood(new RiskTree(outcomes(times, space.weights()), ties), space);
  }

  private PartialLikelihood likelihood(double[] times, double[] weights) {
    return likelihood(times, new WeightedSpace(weights, List.of(), 1));
  }

  /** Each fold gets its share of the events. */
  @Override
  public double @Nullable [] foldStrata(double[] times) {
    return facts.events();
  }

  /** The relative risk. */
  @Override
  public double mean(double predictor) {
    return Math.exp(predictor);
  }

  @Override
  public double meanError(double[] times, double[] predictors, double[] weights) {
    return 2 * likelihood(times, weights).value(predictors) / Arrays.stream(weights).sum();
  }

  @Override
  public Metrics metrics(double[] times, double[] predictors, double[] weights) {
    return Metrics.NONE
        .with(Metric.DEVIANCE, meanError(times, predictors, weights))
        .with(Metric.CONCORDANCE, new Concordance(outcomes(times, weights)).of(predictors));
  }

  /**
   * The squared deviance residuals. The partial likelihood is no sum over rows, so they stand in
   * for it in a split's standard error.
   */
  @Override
  public double[] rowErrors(double[] times, double[] predictors, double[] weights) {
    boolean[] events = outcomes(times, weights).events();
    double[] errors = likelihood(times, weights).at(predictors).residuals();
    Arrays.setAll(
        errors,
        i -> {
          double event = events[i] ? 1 : 0;
          double expected = Math.max(event * Vectors.EPSILON, event - errors[i]);
          return 2 * new PoissonLoss().value(event, Math.log(expected), event - expected);
        });
    return errors;
  }

  @Override
  public List<Metric> furtherFigures() {
    return List.of(Metric.CONCORDANCE);
  }

  /**
   * The deviance of all rows less that of the training rows (Verweij and van Houwelingen, 1993),
   * since a small fold's own risk sets say little.
   */
  @Override
  public UnaryOperator<double[]> validator(double[] times, double[] weights, int[] heldOut) {
    double[] own = new double[weights.length];
    Vectors.scatter(Vectors.gather(weights, heldOut), heldOut, own);
    PartialLikelihood all = likelihood(times, weights);
    PartialLikelihood training = likelihood(times, Vectors.plus(weights, -1, own));
    Concordance concordance = new Concordance(outcomes(times, own));
    double total = Arrays.stream(own).sum();
    return predictors ->
        new double[] {
          2 * (all.value(predictors) - training.value(predictors)) / total,
          concordance.of(predictors)
        };
  }

  @Override
  public Optional<Baseline> baseline(double[] times, double[] predictors, double[] weights) {
    return Optional.of(
        Baseline.of(new Risks(new RiskTree(outcomes(times, weights), ties), predictors)));
  }
}

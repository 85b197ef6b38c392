package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.matrix.ColumnSource;

/** f(η) = exp η − b − b·(η − log b) for each row, with a label b from 0 up and its mean exp η. */
public record PoissonLoss() implements RowLoss {

  /** Exposures that differ by a factor of 1e43 are a mistake, and would outlast Newton's method. */
  private static final double WIDEST_OFFSETS = 100;

  /** Nearer to 0 than this, exp t − 1 − t is summed as a series, whose terms do not cancel. */
  private static final double SMALL = 0.1;

  private static final double[] INVERSE_FACTORIALS =
      IntStream.range(0, 12).mapToDouble(n -> 1.0 / CombinatoricsUtils.factorial(n)).toArray();

  /** Of the usual counts, whose logarithms would take half the time of an evaluation. */
  private static final double[] LOGS = IntStream.range(0, 4096).mapToDouble(Math::log).toArray();

  @Override
  public String name() {
    return "poisson";
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public boolean takesNegativeLabels() {
    return false;
  }

  @Override
  public LossFamily forRows(Settings settings, ColumnSource rows) {
    DoubleSummaryStatistics offsets =
        Arrays.stream(Objects.requireNonNullElse(rows.lossFacts().offsets(), new double[0]))
            .filter(Double::isFinite)
            .summaryStatistics();
    if (offsets.getMax() - offsets.getMin() > WIDEST_OFFSETS) {
      throw new InvalidInputException(
          "the offsets run from %s to %s, but the poisson loss adds them to the logarithm of the mean. Give the logarithm of each row's exposure"
              .formatted(LabelText.of(offsets.getMin()), LabelText.of(offsets.getMax())));
    }
    return RowLoss.super.forRows(settings, rows);
  }

  @Override
  public void requireSignal(double[] labels, double[] weights, String rows) {
    if (IntStream.range(0, labels.length).allMatch(i -> labels[i] == 0 || weights[i] == 0)) {
      throw new InvalidInputException(
          "the poisson loss needs a label above 0, but " + rows + " have none");
    }
  }

  @Override
  public double mean(double logMean) {
    return Math.exp(logMean);
  }

  @Override
  public double value(double label, double logMean, double residual) {
    if (label == 0) {
      return -residual;
    }
    double excess = logMean - log(label);
    return Math.abs(excess) < SMALL ? label * beyondTangent(excess) : -residual - label * excess;
  }

  @Override
  public double residual(double label, double logMean) {
    return label - Math.exp(logMean);
  }

  @Override
  public double[] residuals(double[] labels, double[] logMeans) {
    double[] residuals = logMeans.clone();
    Kernels.BEST.exp(residuals);
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = labels[i] - residuals[i];
    }
    return residuals;
  }

  /** The mean. */
  @Override
  public double curvature(double label, double residual) {
    return Math.max(
        Likelihood.LEAST_CURVATURE,
        Math.max(label - residual, Likelihood.LEAST_CURVATURE_SHARE * residual));
  }

  /** Taken where the mean is b − residual. */
  @Override
  public double tangentAtZero(double label, double residual, double slack) {
    double mean = label - residual;
    if (mean > 0) {
      double logMean = Math.log(mean);
      return value(label, logMean, residual) + residual * logMean;
    }
    double atMeanZero = label == 0 ? 0 : label * (Math.log(label) - 1);
    return hasTangent(label, residual, slack) ? atMeanZero : Double.NEGATIVE_INFINITY;
  }

  @Override
  public boolean hasTangent(double label, double residual, double slack) {
    return residual <= label + slack;
  }

  @Override
  public double escape(double label) {
    return label == 0 ? -1 : 0;
  }

  @Override
  public double start(double label) {
    return label == 0 ? 0 : Math.log(label);
  }

  private static double log(double label) {
    int count = (int) label;
    return count == label && count >= 0 && count < LOGS.length ? LOGS[count] : Math.log(label);
  }

  /** exp t − 1 − t, for a small t. */
  private static double beyondTangent(double t) {

    double sum = 0;
    for (int power = INVERSE_FACTORIALS.length - 1; power >= 2; power--) {
      sum = sum * t + INVERSE_FACTORIALS[power];
    }
    return sum * t * t;
  }
}

package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;

/** f(η) = log(1 + exp η) − b·η for each row, with a label b of 0 or 1 and the log-odds η. */
public record LogisticLoss() implements RowLoss {

  @Override
  public String name() {
    return "logistic";
  }

  /** 1 for the larger of the labels' two values, and 0 for the smaller. */
  @Override
  public double[] coded(double[] labels) {
    double[] values =
        Arrays.stream(labels).map(label -> label + 0.0).distinct().limit(3).sorted().toArray();
    if (values.length != 2) {
      throw new InvalidInputException(
          "the logistic loss needs a label with two classes, but "
              + (values.length == 1
                  ? "every label is " + values[0]
                  : "its values include %s, %s and %s".formatted(values[0], values[1], values[2])));
    }
    return Arrays.stream(labels).map(label -> label == values[1] ? 1 : 0).toArray();
  }

  @Override
  public double[] classes(double[] labels, double[] weights) {
    DoubleSummaryStatistics range =
        IntStream.range(0, labels.length)
            .filter(i -> !Double.isNaN(labels[i]) && weights[i] > 0)
            .mapToDouble(i -> labels[i] + 0.0)
            .summaryStatistics();
    return new double[] {range.getMin(), range.getMax()};
  }

  @Override
  public double[] foldStrata(double[] labels) {
    return labels;
  }

  /** The probability of the positive class. */
  @Override
  public double mean(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }

  @Override
  public double value(double label, double logOdds, double residual) {
    double margin = sign(label) * logOdds;
    return margin > 0 ? -Logs.log1p(-Math.abs(residual)) : -margin - Math.log(Math.abs(residual));
  }

  /** b − probability, without cancellation. */
  @Override
  public double residual(double label, double logOdds) {
    return sign(label) / (1 + Math.exp(sign(label) * logOdds));
  }

  @Override
  public double curvature(double label, double residual) {
    return curvature(residual);
  }

  /** probability · (1 − probability). */
  public static double curvature(double residual) {
    double size = Math.abs(residual);
    return Math.max(
        Likelihood.LEAST_CURVATURE, size * Math.max(1 - size, Likelihood.LEAST_CURVATURE_SHARE));
  }

  /** The binary entropy of b − residual, in nats. */
  @Override
  public double tangentAtZero(double label, double residual, double slack) {
    return hasTangent(label, residual, slack)
        ? Logs.entropy(sign(label) * residual)
        : Double.NEGATIVE_INFINITY;
  }

  @Override
  public boolean hasTangent(double label, double residual, double slack) {
    return sign(label) * residual >= -slack && sign(label) * residual <= 1 + slack;
  }

  @Override
  public double escape(double label) {
    return sign(label);
  }

  @Override
  public Metrics metrics(double[] labels, double[] logOdds, double[] weights) {
    return RowLoss.super
        .metrics(labels, logOdds, weights)
        .with(
            Metric.ERROR_RATE,
            Metrics.mean(weights, i -> (logOdds[i] > 0) == (labels[i] > 0) ? 0 : 1))
        .with(Metric.AUC, areaUnderRoc(labels, logOdds, weights));
  }

  @Override
  public List<Metric> furtherFigures() {
    return List.of(Metric.ERROR_RATE, Metric.AUC);
  }

  private static double areaUnderRoc(double[] labels, double[] scores, double[] weights) {
    // Adding 0 turns -0.0 into 0.0, which sorting would tell apart.
    double[] sorted = Arrays.stream(scores).map(score -> score + 0.0).sorted().toArray();
    double[][] weightOfClass = new double[2][sorted.length];
    for (int i = 0; i < labels.length; i++) {
      // The search takes equal scores to one place.
      weightOfClass[labels[i] > 0 ? 1 : 0][Arrays.binarySearch(sorted, scores[i] + 0.0)] +=
          weights[i];
    }
    double negatives = 0;
    double positives = 0;
    double ordered = 0;
    for (int place = 0; place < sorted.length; place++) {
      ordered += weightOfClass[1][place] * (negatives + weightOfClass[0][place] / 2);
      negatives += weightOfClass[0][place];
      positives += weightOfClass[1][place];
    }
    return ordered / (positives * negatives);
  }

  private static double sign(double label) {
    return 2 * label - 1;
  }
}

package sparksmop.internal.matrix;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Turns correlations into scores: the value of the penalty's polar on one column or one group.
 *
 * @param l1Ratio the l1 share of a group penalty; 0 for the plain group penalty
 * @param unitWeights whether every group counts as of weight 1
 * @param tasks how many consecutive residuals share one score, the Euclidean norm of their own; 1
 *     with groups
 */
public record Scoring(boolean nonNegative, double l1Ratio, boolean unitWeights, int tasks)
    implements Serializable {

  public Scoring(boolean nonNegative, double l1Ratio, boolean unitWeights) {
    this(nonNegative, l1Ratio, unitWeights, 1);
  }

  public double ofColumn(double correlation) {
    return nonNegative ? Math.max(correlation, 0) : Math.abs(correlation);
  }

  /** The least t with ‖softThreshold(z, t · l1Ratio)‖ ≤ t · (1 − l1Ratio) · weight. */
  public double ofGroup(double[] correlations, int from, int to, double weight) {
    double radius = (1 - l1Ratio) * (unitWeights ? 1 : weight);
    if (l1Ratio == 0) {
      double squares = 0;
      for (int j = from; j < to; j++) {
        double score = ofColumn(correlations[j]);
        squares += score * score;
      }
      return Math.sqrt(squares) / radius;
    }
    double[] sizes = new double[to - from];
    Arrays.setAll(sizes, j -> ofColumn(correlations[from + j]));
    Arrays.sort(sizes);
    double slack = radius / l1Ratio;
    double mean = 0;
    double deviations = 0;
    double threshold = 0;
    // With the k largest above it, the threshold s solves Σ(size − s)² = (slack · s)².
    for (int k = 1; k <= sizes.length && sizes[sizes.length - k] > threshold; k++) {
      double step = sizes[sizes.length - k] - mean;
      mean += step / k;
      deviations += step * step * (k - 1) / k;
      double squares = deviations + k * mean * mean;
      double discriminant = slack * slack * squares - k * deviations;
      threshold = squares / (k * mean + Math.sqrt(Math.max(discriminant, 0)));
    }
    return threshold / l1Ratio;
  }
}

package sparksmop.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.model.validation.Fold;

/**
 * Linear predictors for some of the rows.
 *
 * @param predictors for all rows, one output's after another
 * @param weights 0 for a row that is not scored
 * @param outOfFold whether each row was predicted by fits that had not seen it
 */
public record ScoredRows(double[] predictors, double[] weights, boolean outOfFold)
    implements Serializable {

  /** A row that several folds hold out gets the mean of their predictors. */
  public static ScoredRows outOfFold(
      FitQuality all, List<Fold> folds, IntFunction<double[]> predictorsOfFold) {
    int rows = all.weights().length;
    double[] sums = new double[all.predictors().length];
    double[] counts = new double[rows];
    for (int fold = 0; fold < folds.size(); fold++) {
      double[] own = predictorsOfFold.apply(fold);
      // Where any constant fits as well, the folds must agree on one.
      double shift =
          all.loss().ignoresIntercept()
              ? Metrics.mean(all.weights(), i -> all.predictors()[i] - own[i])
              : 0;
      for (int row : folds.get(fold).heldOut()) {
        counts[row]++;
        for (int i = row; i < sums.length; i += rows) {
          sums[i] += own[i] + shift;
        }
      }
    }
    Arrays.setAll(sums, i -> sums[i] / Math.max(1, counts[i % rows]));
    double[] weights = new double[rows];
    Arrays.setAll(weights, row -> counts[row] > 0 ? all.weights()[row] : 0);
    return new ScoredRows(sums, weights, true);
  }

  /** Those that are scored, ascending. */
  public int[] rows() {
    return Vectors.support(weights);
  }

  /** With NaN for a row that is not scored. */
  public double[] predictorsOrNaN() {
    double[] marked = new double[predictors.length];
    Arrays.setAll(marked, i -> weights[i % weights.length] > 0 ? predictors[i] : Double.NaN);
    return marked;
  }

  /** One row's predictor for each output. */
  public double[] of(int row) {
    return IntStream.iterate(row, i -> i < predictors.length, i -> i + weights.length)
        .mapToDouble(i -> predictors[i])
        .toArray();
  }

  /** As in "on the fitted rows". */
  public String name() {
    return outOfFold ? "held-out rows" : "fitted rows";
  }
}

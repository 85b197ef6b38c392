package sparksmop.internal.loss.multinomial;

import java.util.Arrays;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Logs;

/** The probabilities that linear predictors give, which list one class's rows after another. */
public final class Softmax {
  private final double[] predictors;
  private final double[] classOf;
  private final int rows;

  /** exp η, over that of the row's largest η. It is 0 for the row's own class. */
  private final double[] odds;

  /** By row: that largest η, the odds of its own class, and the sum of the others'. */
  private final double[] largest;

  private final double[] own;
  private final double[] others;

  /** The rows' own classes are kept apart, so that a probability near 1 keeps its digits. */
  Softmax(double[] predictors, double[] classOf) {
    this.predictors = predictors;
    this.classOf = classOf;
    rows = classOf.length;
    largest = Arrays.copyOf(predictors, rows);
    for (int first = rows; first < predictors.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        largest[i] = Math.max(largest[i], predictors[first + i]);
      }
    }
    odds = new double[predictors.length];
    for (int first = 0; first < odds.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        odds[first + i] = predictors[first + i] - largest[i];
      }
    }
    Kernels.BEST.exp(odds);
    own = new double[rows];
    for (int i = 0; i < rows; i++) {
      own[i] = odds[ownEntry(i)];
      odds[ownEntry(i)] = 0;
    }
    others = rowSums(odds, rows);
  }

  /** Each class's probability for one row. */
  public static double[] probabilities(double[] predictors) {
    double largest = Arrays.stream(predictors).max().orElseThrow();
    double[] odds = Arrays.stream(predictors).map(eta -> Math.exp(eta - largest)).toArray();
    return Vectors.scaled(1 / Vectors.sumOfMagnitudes(odds), odds);
  }

  /** For each row, the first class with the largest predictor. */
  public static int[] likeliest(double[] predictors, int classes) {
    int rows = predictors.length / classes;
    int[] best = new int[rows];
    for (int k = 1; k < classes; k++) {
      for (int i = 0; i < rows; i++) {
        best[i] = predictors[k * rows + i] > predictors[best[i] * rows + i] ? k : best[i];
      }
    }
    return best;
  }

  /** Each row's sum over the classes. */
  static double[] rowSums(double[] entries, int rows) {
    double[] sums = new double[rows];
    for (int first = 0; first < entries.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        sums[i] += entries[first + i];
      }
    }
    return sums;
  }

  /** Minus the logarithm of each row's probability of its own class. */
  double[] losses() {
    double[] losses = new double[rows];
    Arrays.setAll(
        losses, i -> Logs.log1p(own[i] - 1 + others[i]) + (largest[i] - predictors[ownEntry(i)]));
    return losses;
  }

  /** Whether a row is of a class, less the probability of that; 0 in a row of weight 0. */
  double[] residuals(double[] weights) {
    double[] scales = new double[rows];
    Arrays.setAll(scales, i -> weights[i] > 0 ? 1 / (own[i] + others[i]) : 0);
    double[] residuals = new double[odds.length];
    for (int first = 0; first < odds.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        residuals[first + i] = -odds[first + i] * scales[i];
      }
    }
    for (int i = 0; i < rows; i++) {
      residuals[ownEntry(i)] = others[i] * scales[i];
    }
    return residuals;
  }

  private int ownEntry(int row) {
    return row + rows * (int) classOf[row];
  }
}

package sparksmop.internal.loss.cox;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Harrell's C, in O(m log m). An event is compared with each row of its stratum that outlived it,
 * or was censored at its time. A pair counts with the product of its weights, and a tie half.
 */
public final class Concordance {
  private final Outcomes outcomes;
  private final List<List<int[]>> strata;

  public Concordance(Outcomes outcomes) {
    this.outcomes = outcomes;
    strata = outcomes.byStratumAndTime();
  }

  /** NaN if no pair can be compared. */
  public double of(double[] predictors) {
    double ordered = 0;
    double pairs = 0;
    for (List<int[]> stratum : strata) {
      Survivors survivors = new Survivors(stratum, predictors);
      for (int[] sameTime : stratum) {
        int[] events = IntStream.of(sameTime).filter(row -> outcomes.events()[row]).toArray();
        IntStream.of(sameTime).limit(sameTime.length - events.length).forEach(survivors::add);
        for (int row : events) {
          ordered += outcomes.weights()[row] * survivors.below(row);
          pairs += outcomes.weights()[row] * survivors.total;
        }
        IntStream.of(events).forEach(survivors::add);
      }
    }
    return ordered / pairs;
  }

  /** The weights of some rows, in a Fenwick tree over the ranks of their predictors. */
  private final class Survivors {
    private final double[] predictors;
    private final double[] sorted;
    private final double[] sums;
    private double total;

    Survivors(List<int[]> stratum, double[] predictors) {
      this.predictors = predictors;
      // Adding 0 turns -0.0 into 0.0, which sorting would tell apart.
      sorted =
          stratum.stream()
              .flatMapToInt(IntStream::of)
              .mapToDouble(row -> predictors[row] + 0.0)
              .sorted()
              .toArray();
      sums = new double[sorted.length + 1];
    }

    void add(int row) {
      total += outcomes.weights()[row];
      for (int place = rank(row) + 1; place < sums.length; place += place & -place) {
        sums[place] += outcomes.weights()[row];
      }
    }

    /** The weight of those with a lower predictor, and half that of those with an equal one. */
    double below(int row) {
      int rank = rank(row);
      return (before(rank) + before(rank + 1)) / 2;
    }

    private double before(int rank) {
      double sum = 0;
      for (int place = rank; place > 0; place -= place & -place) {
        sum += sums[place];
      }
      return sum;
    }

    /** The search takes equal predictors to one place. */
    private int rank(int row) {
      return Arrays.binarySearch(sorted, predictors[row] + 0.0);
    }
  }
}

package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A column that takes no part in the fit has no coefficient, but is still a link in the fused
 * chain. This recovers the values of such links from a model's coefficients.
 */
final class FusedBridges {
  private FusedBridges() {}

  /**
   * The columns in those gaps between chosen ones that could be cheaper to bridge than to leave.
   */
  static long[] shortGaps(long[] chosen, long columns, double l1Ratio) {
    long[] ends =
        LongStream.concat(Arrays.stream(chosen), LongStream.of(-1, columns)).sorted().toArray();
    // Each column of a bridge costs the l1 ratio, and the two steps that it saves less than 2.
    return IntStream.range(1, ends.length)
        .filter(i -> (ends[i] - ends[i - 1] - 1) * l1Ratio < 2)
        .mapToObj(i -> LongStream.range(ends[i - 1] + 1, ends[i]))
        .flatMapToLong(gap -> gap)
        .toArray();
  }

  /** Gives each run of links the cheapest of 0 and its neighbours' values. */
  static void bridge(Gauge gauge, Chain chain, IntPredicate isLink, double[] x) {
    int[] positions = chain.positions();
    for (int from = 0, to = 1; from < x.length; from = to++) {
      if (!isLink.test(positions[from])) {
        continue;
      }
      to = chain.endOfRun(from, place -> isLink.test(positions[place]));
      double[] values = chain.byPlace(x);
      for (double value :
          new double[] {chain.neighbour(values, from, -1), chain.neighbour(values, to - 1, 1)}) {
        double[] trial = x.clone();
        Arrays.stream(positions, from, to).forEach(j -> trial[j] = value);
        if (gauge.value(trial) < gauge.value(x)) {
          System.arraycopy(trial, 0, x, 0, x.length);
        }
      }
    }
  }
}

package sparksmop.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.problem.Term;

/** Recovers the values of a fused chain that a model's coefficients do not show. */
final class FusedBridges {
  private FusedBridges() {}

  /** The columns in those gaps of a fused model that could be cheaper to bridge than to leave. */
  static long[] shortGaps(Gauge gauge, LinearModel model, long columns) {
    long[] ends =
        LongStream.concat(Arrays.stream(model.indices()), LongStream.of(-1, columns))
            .sorted()
            .toArray();
    // Each column of a bridge costs the l1 ratio, and the two steps that it saves less than 2.
    return IntStream.range(1, gauge.needsRuns() ? ends.length : 0)
        .filter(i -> (ends[i] - ends[i - 1] - 1) * gauge.entryLevel(0) < 2)
        .mapToObj(i -> LongStream.range(ends[i - 1] + 1, ends[i]))
        .flatMapToLong(gap -> gap)
        .toArray();
  }

  /**
   * A column that takes no part in the fit has no coefficient, but is still a link in the fused
   * chain. A run of them takes the cheapest of 0 and its neighbours' values.
   */
  static void bridge(Gauge gauge, List<Term> terms, double[] x) {
    for (int from = 0, to = 1; from < x.length; from = to++) {
      if (terms.get(from).factor() > 0) {
        continue;
      }
      while (to < x.length
          && terms.get(to).factor() == 0
          && terms.get(to).column().id() == terms.get(to - 1).column().id() + 1) {
        to++;
      }
      for (double value : new double[] {from > 0 ? x[from - 1] : 0, to < x.length ? x[to] : 0}) {
        double[] trial = x.clone();
        Arrays.fill(trial, from, to, value);
        if (gauge.value(trial) < gauge.value(x)) {
          Arrays.fill(x, from, to, value);
        }
      }
    }
  }
}

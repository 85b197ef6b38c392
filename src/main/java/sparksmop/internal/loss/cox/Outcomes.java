package sparksmop.internal.loss.cox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.rows.LossFacts;

/** Each row's time, whether that ends in the event, its stratum and its weight. */
public record Outcomes(double[] times, boolean[] events, LossFacts facts, double[] weights) {
  /** Decodes the events. PLINK's 1 and 2 are told from 0 and 1 by a 2. */
  public static Outcomes of(double[] times, LossFacts facts, double[] weights) {
    double[] codes = Objects.requireNonNull(facts.events());
    boolean hasTwo = facts.hasEventCodeTwo();
    if (hasTwo && Arrays.stream(codes).anyMatch(code -> code == 0)) {
      throw new InvalidInputException("the events hold 0 and 2. " + LossFacts.EVENT_CODES);
    }
    boolean[] events = new boolean[codes.length];
    for (int row = 0; row < events.length; row++) {
      events[row] = codes[row] == (hasTwo ? 2 : 1);
    }
    return new Outcomes(times, events, facts, weights);
  }

  /**
   * The rows of positive weight: by stratum, and within that in groups of one time, from the latest
   * to the earliest. In each group the censored rows come first.
   */
  List<List<int[]>> byStratumAndTime() {
    int[] order =
        IntStream.range(0, times.length)
            .filter(row -> weights[row] > 0)
            .boxed()
            .sorted(
                Comparator.<Integer, String>comparing(facts::stratum)
                    .thenComparingDouble(row -> 0.0 - times[row])
                    .thenComparing(row -> events[row]))
            .mapToInt(row -> row)
            .toArray();
    List<List<int[]>> strata = new ArrayList<>();
    for (int from = 0, to = 0; from < order.length; from = to) {
      if (from == 0 || !shareStratum(order[from - 1], order[from])) {
        strata.add(new ArrayList<>());
      }
      do {
        to++;
      } while (to < order.length
          && times[order[to]] == times[order[from]]
          && shareStratum(order[to], order[from]));
      strata.get(strata.size() - 1).add(Arrays.copyOfRange(order, from, to));
    }
    return strata;
  }

  private boolean shareStratum(int row, int other) {
    return facts.stratum(row).equals(facts.stratum(other));
  }
}

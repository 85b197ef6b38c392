package sparksmop.internal.loss.cox;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** The product-limit estimate of survival. */
public final class KaplanMeier {
  private KaplanMeier() {}

  /** For some rows, whatever their strata, at ascending times. NaN after the last of the rows. */
  public static double[] of(Outcomes outcomes, int[] rows, double[] times) {
    // One by one, with events before those censored at their time, the factors telescope.
    int[] order =
        IntStream.of(rows)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(row -> outcomes.times()[row])
                    .thenComparing(row -> !outcomes.events()[row]))
            .mapToInt(row -> row)
            .toArray();
    double atRisk = Arrays.stream(rows).mapToDouble(row -> outcomes.weights()[row]).sum();
    double survival = 1;
    double[] curve = new double[times.length];
    for (int t = 0, next = 0; t < times.length; t++) {
      boolean followed = next < order.length;
      for (; next < order.length && outcomes.times()[order[next]] <= times[t]; next++) {
        double weight = outcomes.weights()[order[next]];
        survival *= outcomes.events()[order[next]] ? Math.max(0, 1 - weight / atRisk) : 1;
        atRisk -= weight;
      }
      curve[t] = followed ? survival : Double.NaN;
    }
    return curve;
  }
}

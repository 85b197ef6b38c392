package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.Arrays;
import java.util.Optional;

/** Tells a user who named no loss that a label looks like class codes or counts. */
final class LossAdvice {
  /** Fewer rows may look so by chance. */
  private static final int FEWEST_ROWS = 20;

  private static final int MOST_CODES = 10;

  private LossAdvice() {}

  /** A label is NaN where it is missing. */
  static Optional<String> of(String name, double[] labels) {
    if (Arrays.stream(labels).anyMatch(label -> Math.abs(label % 1) > 0)) {
      return Optional.empty();
    }
    double[] sorted =
        Arrays.stream(labels)
            .filter(label -> !Double.isNaN(label))
            .map(label -> label + 0.0)
            .sorted()
            .toArray();
    if (sorted.length < FEWEST_ROWS) {
      return Optional.empty();
    }
    long distinct = Arrays.stream(sorted).distinct().limit(MOST_CODES + 1).count();
    boolean fromZeroOrOne = sorted[0] == 0 || sorted[0] == 1;
    boolean unbroken = sorted[sorted.length - 1] - sorted[0] + 1 == (double) distinct;
    String advice;
    if (distinct == 2) {
      advice = "has two values. If they are classes, try --loss logistic";
    } else if (fromZeroOrOne && unbroken && distinct > 2 && distinct <= MOST_CODES) {
      advice =
          "has %s whole values. If they are codes of classes, try --loss multinomial; if counts, --loss poisson"
              .formatted(distinct);
    } else if (fromZeroOrOne
        && Arrays.stream(sorted).average().orElseThrow() > sorted[sorted.length / 2]) {
      advice = "looks like counts, for which least squares can predict below 0. Try --loss poisson";
    } else {
      return Optional.empty();
    }
    return Optional.of(
        "the label %s %s. --loss squared silences this note".formatted(quote(name), advice));
  }
}

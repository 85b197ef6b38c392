package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** What a label's values suggest that it is. */
enum LabelKind {
  TWO_VALUES("logistic", "has two values"),
  CODES("squared", "has a few whole values"),
  COUNTS("poisson", "looks like counts"),
  NUMBERS("squared", "holds numbers");

  /** Fewer rows may look like codes or counts by chance. */
  private static final int FEWEST_ROWS = 20;

  private static final int MOST_CODES = 10;

  /** The loss that suits it. Codes may as well be grades, for which least squares is right. */
  final String loss;

  /** As the end of a sentence about the label. */
  final String reason;

  LabelKind(String loss, String reason) {
    this.loss = loss;
    this.reason = reason;
  }

  /** A label is NaN where it is missing. */
  static LabelKind of(double[] labels) {
    if (Arrays.stream(labels).anyMatch(label -> Math.abs(label % 1) > 0)) {
      return NUMBERS;
    }
    double[] sorted = present(labels).sorted().toArray();
    long distinct = Arrays.stream(sorted).distinct().limit(MOST_CODES + 1).count();

    if (distinct == 2) {
      return TWO_VALUES;
    }
    if (sorted.length < FEWEST_ROWS || (sorted[0] != 0 && sorted[0] != 1)) {
      return NUMBERS;
    }
    boolean unbroken = sorted[sorted.length - 1] - sorted[0] + 1 == (double) distinct;
    if (unbroken && distinct > 2 && distinct <= MOST_CODES) {
      return CODES;
    }
    return Arrays.stream(sorted).average().orElseThrow() > sorted[sorted.length / 2]
        ? COUNTS
        : NUMBERS;
  }

  /** For a user who named no loss, and gets least squares. */
  static Optional<String> advice(String name, double[] labels) {
    String advice =
        switch (present(labels).count() < FEWEST_ROWS ? NUMBERS : of(labels)) {
          case TWO_VALUES -> "has two values. If they are classes, try --loss logistic";
          case CODES ->
              "has %s whole values. If they are codes of classes, try --loss multinomial; if counts, --loss poisson"
                  .formatted(present(labels).distinct().count());
          case COUNTS ->
              "looks like counts, for which least squares can predict below 0. Try --loss poisson";
          case NUMBERS -> null;
        };
    return Optional.ofNullable(advice)
        .map(
            words ->
                "the label %s %s. --loss squared silences this note".formatted(quote(name), words));
  }

  private static DoubleStream present(double[] labels) {
    return Arrays.stream(labels).filter(label -> !Double.isNaN(label)).map(label -> label + 0.0);
  }
}

package sparksmop.internal.matrix.rows;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A row's part in a split. A split takes the place of folds, so it travels with the rows as their
 * fold groups, under four keys that are kept for it. The data's fingerprint thus covers it.
 */
public enum Part {
  TRAIN(0),
  VALIDATION(1),
  TEST(2),
  /** The row's cell is empty, and the row is left out. */
  NONE(3);

  private final long group;

  Part(int key) {
    group = Long.MIN_VALUE + key;
  }

  /** The fold group of this part's rows. Stored fingerprints depend on it. */
  public long group() {
    return group;
  }

  /** As users write it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether these fold groups are the parts of a split. */
  public static boolean isSplit(long @Nullable [] groups) {
    return groups != null && Arrays.stream(groups).allMatch(group -> group <= NONE.group());
  }

  /** Whether the final model is fitted to the rows of this fold group. */
  public static boolean isFitted(long group) {
    return group != TEST.group() && group != NONE.group();
  }

  /** These weights, with 0 for the rows that the final model is not fitted to. */
  public static double[] fittedWeights(long[] groups, double[] weights) {
    return IntStream.range(0, groups.length)
        .mapToDouble(row -> isFitted(groups[row]) ? weights[row] : 0)
        .toArray();
  }

  /** These weights, with 0 for the rows of the other parts. */
  public double[] weights(long[] groups, double[] weights) {
    return IntStream.range(0, groups.length)
        .mapToDouble(row -> groups[row] == group ? weights[row] : 0)
        .toArray();
  }
}

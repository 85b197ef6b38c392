package sparksmop.internal.model.validation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/**
 * The input's rows that a fold holds out, and those that it trains on.
 *
 * @param training null for all the others. A row counts as often as it is listed
 */
public record Fold(int[] heldOut, int @Nullable [] training) implements Serializable {
  public static Fold holdingOut(int[] rows) {
    return new Fold(rows, null);
  }

  /** From the weights of the input's rows, which may be repeated for each label. */
  public double[] trainingWeights(double[] weights, int rows) {
    double[] counts = Vectors.filled(rows, training == null ? 1 : 0);
    if (training != null) {
      IntStream.of(training).forEach(row -> counts[row]++);
    }
    IntStream.of(heldOut).forEach(row -> counts[row] = 0);
    double[] own = new double[weights.length];
    Arrays.setAll(own, i -> weights[i] * counts[i % rows]);
    return own;
  }
}

package sparksmop.internal.linalg.coded;

import static java.util.Objects.requireNonNull;

import java.util.List;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Vectors;

/**
 * Products in single precision, which are good to about six digits and take under half the time.
 * They serve iterations whose result is then measured exactly. Only two-bit vectors have them.
 *
 * <p>A register holds sixteen codes in each lane, and the kernels shift them out two at a time. So
 * the rows are put in that order, and the second code, which is read in place, counts fourfold.
 */
public final class RoughProducts implements SharedProducts {
  private static final int CODES_PER_LANE = 16;

  /** Shorter vectors spend the gain on putting the rows in order. */
  private static final int SHORTEST = 1024;

  private final RoughKernels kernels;
  private final int length;

  /** By slot, its row and what undoes the fourfold count; 0 for a slot that is not used. */
  private final int[] rows;

  private final double[] weights;

  /** Whether vectors of this length have rough products on this JVM. */
  public static boolean serves(int length) {
    return RoughKernels.BEST != null && length >= SHORTEST;
  }

  /** The fastest products for vectors of this length, which may be the exact ones. */
  public static SharedProducts of(int length) {
    return serves(length) ? new RoughProducts(requireNonNull(RoughKernels.BEST), length) : EXACT;
  }

  private RoughProducts(RoughKernels kernels, int length) {
    this.kernels = kernels;
    this.length = length;
    int lanes = kernels.lanes();
    int register = CODES_PER_LANE * lanes;
    rows = new int[(length + register - 1) / register * register];
    weights = new double[rows.length];
    for (int top = 0; top < rows.length; top += register) {
      // The last register ends with the last word, and so may read some rows again.
      int first = Math.min(top, TwoBitVector.PER_WORD * TwoBitVector.wordsFor(length) - register);
      for (int code = 0, slot = top; code < CODES_PER_LANE; code++) {
        for (int row = first + code; row < first + register; row += CODES_PER_LANE, slot++) {
          rows[slot] = Math.min(row, length - 1);
          weights[slot] = row < top || row >= length ? 0 : code % 2 == 0 ? 1 : 0.25;
        }
      }
    }
  }

  @Override
  public double[] sum(SharedVector[] vectors, double[] multiples) {
    double scale = scale(multiples);
    double[] scaled = Vectors.scaled(1 / scale, multiples);
    List<float[]> parts =
        Slice.map(
            vectors.length,
            length,
            slice -> {
              float[] part = new float[rows.length];
              Four.forEach(
                  vectors,
                  slice,
                  four -> kernels.addFour(four.codes, four.multiples(scaled), part));
              return part;
            });
    float[] bySlot = parts.get(0);
    parts.subList(1, parts.size()).forEach(part -> add(part, bySlot));
    double[] sum = new double[length];
    for (int slot = 0; slot < rows.length; slot++) {
      sum[rows[slot]] += scale * weights[slot] * bySlot[slot];
    }
    Four.addRest(vectors, multiples, sum);
    return sum;
  }

  @Override
  public double[] dots(SharedVector[] vectors, double[] y) {
    double scale = scale(y);
    double inverse = 1 / scale;
    float[] bySlot = new float[rows.length];
    for (int slot = 0; slot < rows.length; slot++) {
      bySlot[slot] = (float) (inverse * weights[slot] * y[rows[slot]]);
    }
    double[] dots = new double[vectors.length];
    Slice.forEach(
        vectors,
        slice -> {
          for (int j = slice.from(); j < slice.to(); j++) {
            dots[j] = Four.dotOfRest(vectors[j], y);
          }
          double[] parts = new double[Kernels.TILE];
          Four.forEach(
              vectors,
              slice,
              four -> {
                kernels.dotFour(four.codes, bySlot, parts);
                for (int i = 0; i < parts.length; i++) {
                  dots[four.owners[i]] += scale * four.units[i] * parts[i];
                }
              });
        });
    return dots;
  }

  private static void add(float[] part, float[] sum) {
    for (int slot = 0; slot < sum.length; slot++) {
      sum[slot] += part[slot];
    }
  }

  /** What brings numbers into the range of floats. */
  private static double scale(double[] numbers) {
    return Math.max(Double.MIN_NORMAL, Vectors.largestMagnitude(numbers));
  }
}

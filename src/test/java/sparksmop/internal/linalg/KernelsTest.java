package sparksmop.internal.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small whole numbers make every sum exact, in whatever order it is taken. */
class KernelsTest {
  private final Random random = new Random(1);

  static Stream<Kernels> kernels() {
    return Stream.of(Kernels.BEST, new ScalarKernels());
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void denseLoopsAreRightAtEveryLength(Kernels kernels) {
    double[][] xs = Stream.generate(() -> whole(40)).limit(9).toArray(double[][]::new);
    for (int n = 0; n <= 40; n++) {
      double[] tile = new double[16];
      double[] four = new double[5];
      kernels.dotTile(xs, 1, xs, 5, n, tile);
      kernels.dotFour(xs, 1, xs[0], n, four, 1);
      double[] first = Arrays.copyOf(xs[1], n);
      double[] moved = Arrays.stream(first).map(x -> x - 3).toArray();
      assertEquals(dot(moved, xs[0], n), kernels.dotFrom(3, first, null, xs[0]), 0);
      assertEquals(
          dot(Vectors.times(moved, xs[2]), xs[0], n), kernels.dotFrom(3, first, xs[2], xs[0]), 0);
      double[] multiples = whole(9);
      double[] together = new double[40];
      double[] apart = new double[40];
      kernels.axpyFour(multiples, xs, 1, together, n);
      for (int i = 1; i <= 4; i++) {
        assertEquals(dot(xs[i], xs[0], n), kernels.dot(xs[i], xs[0], n), 0);
        assertEquals(dot(xs[i], xs[0], n), four[i], 0);
        for (int j = 0; j < 4; j++) {
          assertEquals(dot(xs[i], xs[5 + j], n), tile[4 * (i - 1) + j], 0);
        }
        kernels.axpy(multiples[i], xs[i], apart, n);
      }
      assertArrayEquals(apart, together, 0);
      assertEquals(
          dot(Arrays.copyOfRange(multiples, 1, 5), Arrays.copyOfRange(four, 1, 5), 4),
          dot(apart, xs[0], 40),
          0);
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void exponentialsAreRightToTheirLastBitsOverTheWholeRange(Kernels kernels) {
    double[] ends = {
      0, -1e-300, 699.9, -699.9, 709, 710, -744, -800, Double.NaN, Double.NEGATIVE_INFINITY
    };
    double[] x =
        Vectors.joined(
            List.of(
                random.doubles(5003, -720, 720).toArray(),
                ends,
                random.doubles(5000, -1, 1).toArray()));
    double[] found = x.clone();
    kernels.exp(found);
    for (int i = 0; i < x.length; i++) {
      double exact = StrictMath.exp(x[i]);
      assertEquals(
          exact, found[i], Double.isFinite(exact) ? 2 * Math.ulp(exact) : 0, "exp " + x[i]);
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void interleavedProductsAreRightAtBothWidths(Kernels kernels) {
    int[] rows = {0, 3, 4, 6, 7};
    double[] values = whole(5);
    for (int width : new int[] {kernels.lanes(), Kernels.WIDE * kernels.lanes()}) {
      double[] interleaved = whole(5 * width);
      double[] out = Vectors.filled(width, 1);
      kernels.addInterleaved(rows, values, 1, 4, 2, interleaved, out);
      for (int i = 0; i < width; i++) {
        assertEquals(
            1
                + values[1] * interleaved[width + i]
                + values[2] * interleaved[2 * width + i]
                + values[3] * interleaved[4 * width + i],
            out[i],
            0);
      }
    }
  }

  private double[] whole(int length) {
    return random.ints(length, -9, 10).asDoubleStream().toArray();
  }

  private static double dot(double[] x, double[] y, int n) {
    return IntStream.range(0, n).mapToDouble(k -> x[k] * y[k]).sum();
  }
}

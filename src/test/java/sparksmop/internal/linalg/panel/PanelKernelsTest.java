package sparksmop.internal.linalg.panel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.internal.linalg.Vectors;

class PanelKernelsTest {
  private static final int ROWS = 5;
  private static final int COLUMNS = 11;

  static List<PanelKernels> kernels() {
    return List.of(new ScalarPanelKernels(), PanelKernels.BEST);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void multiplyDenseAndSparseColumnsAtEveryWidth(PanelKernels kernels) {
    Random random = new Random(1);
    double[] values = random.doubles(ROWS * COLUMNS).toArray();
    int[] starts = IntStream.rangeClosed(0, COLUMNS).map(j -> j * ROWS).toArray();
    int[] rows = IntStream.range(0, values.length).map(k -> k % ROWS).toArray();
    for (int width = kernels.lanes(); width <= 3 * kernels.lanes(); width += kernels.lanes()) {
      double[] panel = random.doubles((long) ROWS * width).toArray();
      double[] expected = new double[COLUMNS * width];
      for (int k = 0; k < values.length; k++) {
        for (int lane = 0; lane < width; lane++) {
          expected[k / ROWS * width + lane] += values[k] * panel[k % ROWS * width + lane];
        }
      }
      double[] out = new double[2 * PanelKernels.TILE * width];
      kernels.multiply(
          new PanelKernels.Dense(values, 0, ROWS, COLUMNS, ROWS), panel, 0, width, out, 0);
      assertArrayEquals(expected, Arrays.copyOf(out, expected.length), 1e-14);
      kernels.multiply(
          new SparseColumns(ROWS, starts, rows, null, values), 1, COLUMNS, panel, width, out);
      assertArrayEquals(
          Arrays.copyOfRange(expected, width, expected.length),
          Arrays.copyOf(out, expected.length - width),
          1e-14);
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void findTheFirstScoreAboveItsThresholdInAnyLane(PanelKernels kernels) {
    double[] factors = {1, 0, 2, 2};
    for (int width = kernels.lanes(); width <= 3 * kernels.lanes(); width += kernels.lanes()) {
      for (int lane = 0; lane < width; lane++) {
        double[] thresholds = Vectors.filled(width, 9);
        thresholds[lane] = 1;
        double[] products = Vectors.filled(4 * width, 1);
        products[2 * width + lane] = -1;
        assertEquals(2, kernels.firstAbove(products, 0, 4, factors, thresholds, false));
        assertEquals(3, kernels.firstAbove(products, 0, 4, factors, thresholds, true));
        assertEquals(2, kernels.firstAbove(products, 0, 2, factors, thresholds, false));
      }
    }
  }
}

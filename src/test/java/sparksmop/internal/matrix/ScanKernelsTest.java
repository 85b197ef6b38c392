package sparksmop.internal.matrix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.block.ScalarScanKernels;
import sparksmop.internal.matrix.block.ScanKernels;

/** The plain and the vector kernels against their definitions, at lengths around the lanes'. */
class ScanKernelsTest {
  private static final int[] LENGTHS = {1, 2, 3, 7, 8, 9, 16, 37};

  private final Random random = new Random(1);

  static List<ScanKernels> kernels() {
    return List.of(new ScalarScanKernels(), ScanKernels.best());
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void multipliesColumnsByVectors(ScanKernels kernels) {
    for (int rows : LENGTHS) {
      double[] values = random.doubles(11L * rows).toArray();
      double[] vector = random.doubles(rows).toArray();
      double[] out = new double[11];
      kernels.dots(values, 11, vector, out);
      for (int j = 0; j < 11; j++) {
        double[] column = Arrays.copyOfRange(values, j * rows, (j + 1) * rows);
        assertEquals(TestMatrix.dot(column, vector), out[j], 1e-13);
        assertEquals(
            TestMatrix.dot(Vectors.times(column, column), vector),
            kernels.squares(values, j * rows, vector),
            1e-13);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void worksEntryByEntry(ScanKernels kernels) {
    for (int length : LENGTHS) {
      double[] x = random.doubles(length).toArray();
      double[] y = random.doubles(length + 1).toArray();
      double[] out = new double[length + 3];
      kernels.times(x, y, out, 2);
      kernels.add(y, 1, length, out, 2);
      double[] expected = new double[out.length];
      Arrays.setAll(expected, k -> k < 2 || k > length + 1 ? 0 : x[k - 2] * y[k - 2] + y[k - 1]);
      assertArrayEquals(expected, out);
    }
  }
}

package sparksmop.internal.linalg.coded;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.internal.linalg.Vectors;

class TwoBitKernelsTest {
  static List<TwoBitKernels> kernels() {
    return List.of(new ScalarTwoBitKernels(), TwoBitKernels.BEST);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void decodeExactlyAndMultiply(TwoBitKernels kernels) {
    Random random = new Random(1);
    for (double other : new double[] {TwoBitVector.NO_OTHER, 0.1, -1e-30}) {
      double[] entries = random.ints(96, 0, 4).mapToDouble(c -> c == 3 ? other : c).toArray();
      long[] words = {-1, 0, 0, 0};
      for (int i = 0; i < entries.length; i++) {
        TwoBitVector.put(words, 32 + i, entries[i]);
      }
      double[] out = new double[97];
      kernels.expand(words, 1, 3, other, out, 1);
      assertArrayEquals(entries, Arrays.copyOfRange(out, 1, 97));
      double[] y = random.doubles(96).toArray();
      double[] scales = random.doubles(96).toArray();
      double[] scaled = Vectors.times(entries, scales);
      assertEquals(Vectors.dot(entries, y), kernels.dot(words, 1, 3, other, y), 1e-12);
      assertEquals(Vectors.dot(scaled, y), kernels.dot(words, 1, 3, other, scales, y), 1e-12);
      double[] expected = Vectors.plus(y, -0.3, scaled);
      kernels.add(words, 1, 3, other, -0.3, scales, y);
      assertArrayEquals(expected, y, 1e-14);
    }
  }
}

package sparksmop.internal.linalg.coded;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.internal.linalg.Vectors;

class RoughProductsTest {
  /** The last register ends at every offset within a word, and the numbers lie beyond floats. */
  @ParameterizedTest
  @CsvSource({"1024, 1", "1025, 1e-200", "1151, 1e200", "1250, 1", "5000, 1"})
  void agreeWithTheExactOnesToFiveDigits(int length, double size) {
    Random random = new Random(length);
    TwoBitVector[] vectors = new TwoBitVector[11];
    Arrays.setAll(
        vectors,
        j ->
            TwoBitVector.of(
                random
                    .ints(length, 0, j % 2 == 0 ? 3 : 4)
                    .mapToDouble(code -> code == 3 ? 0.4 : code)
                    .toArray()));
    double[] y = random.doubles(length, -size, size).toArray();
    double[] x = random.doubles(vectors.length, -size, size).toArray();
    double[] sum = new double[length];
    double[] dots = new double[vectors.length];
    for (int j = 0; j < vectors.length; j++) {
      Vectors.add(x[j], vectors[j].toArray(), sum);
      dots[j] = Vectors.dot(vectors[j].toArray(), y);
    }
    SharedProducts rough = RoughProducts.of(length);
    assertArrayEquals(sum, rough.sum(vectors, x), 1e-5 * size);
    assertArrayEquals(dots, rough.dots(vectors, y), 1e-5 * size * Math.sqrt(length));
  }
}

package sparksmop.internal.linalg.coded;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DosageVectorTest {
  @ParameterizedTest
  @ValueSource(ints = {33, 64, 70, 95})
  void behavesAsItsEntriesDo(int length) {
    Random random = new Random(length);
    char[] codes = new char[length];
    double[] entries = new double[length];
    for (int i = 0; i < length; i++) {
      codes[i] = i % 7 == 0 ? DosageVector.MISSING : (char) random.nextInt(32769);
      entries[i] = i % 7 == 0 ? 0.3 : codes[i] / 16384.0;
    }
    codes[1] = 32768;
    entries[1] = 2;
    DosageVector vector = new DosageVector(codes, 0.3);
    assertArrayEquals(entries, vector.toArray());

    double[] slab = random.doubles(33).toArray();
    vector.expand(32, 1, slab, 1);
    assertArrayEquals(Arrays.copyOfRange(entries, 32, 64), Arrays.copyOfRange(slab, 1, 33));

    double[] y = random.doubles(length).toArray();
    double[] scales = random.doubles(length).toArray();
    double[] scaled = IntStream.range(0, length).mapToDouble(i -> entries[i] * scales[i]).toArray();
    assertEquals(dot(entries, y), vector.dot(TwoBitVector.padded(y)), 1e-12);
    assertEquals(dot(scaled, y), vector.dot(scales, y), 1e-12);
    assertEquals(dot(scaled, scaled), vector.squaredNorm(scales), 1e-12);
    DosageVector centred = (DosageVector) vector.shifted(scales).vector();
    double mean = 2 - centred.get(1);
    assertEquals(dot(scaled, scales) / dot(scales, scales), mean, vector.step());
    assertArrayEquals(
        Arrays.stream(entries).map(entry -> entry - mean).toArray(), centred.toArray());
    double[] sum = y.clone();
    vector.addTo(-2, scales, sum);
    assertArrayEquals(
        IntStream.range(0, length).mapToDouble(i -> y[i] - 2 * scaled[i]).toArray(), sum, 1e-14);
  }

  private static double dot(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToDouble(i -> x[i] * y[i]).sum();
  }
}

package sparksmop.internal.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.internal.linalg.coded.PlainVector;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.testing.Dosages;

/**
 * Dense, sparse, two-bit and dosage vectors in one matrix, against their projections written out.
 */
class ProductsTest {
  private static final int COLUMNS = 210;

  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource({
    "40, 2, true",
    "333, 1, true",
    "333, 9, true",
    "1100, 60, true",
    "333, 9, false",
    "1100, 60, false"
  })
  void agreeWithTheProjectedVectors(int rows, int few, boolean weighted) {
    double[] scales = random.doubles(rows).map(u -> u < 0.2 ? 0 : weighted ? u : 1).toArray();
    Subspace removed = new Subspace(List.of(scales, random.doubles(rows).toArray()));
    DesignVector[] vectors = new DesignVector[COLUMNS];
    double[][] projected = new double[COLUMNS][];
    for (int j = 0; j < COLUMNS; j++) {
      int kind = j % 8;
      double[] entries = random.doubles(rows).map(u -> entry(kind, u)).toArray();
      projected[j] = Vectors.scaled(0.7, Vectors.times(scales, entries));
      vectors[j] =
          kind == 6
              ? DesignVector.of(0, new PlainVector(entries, 0), 0.7, scales, removed)
              : kind == 4 || kind == 5
                  ? DesignVector.of(0, Dosages.of(entries), 0.7, scales, removed)
                  : kind % 2 == 0 || kind == 7
                      ? DesignVector.of(0, TwoBitVector.of(entries), 0.7, scales, removed)
                      : vector(projected[j], removed);
      removed.removeFrom(projected[j]);
      assertEquals(Vectors.dot(projected[j], projected[j]), vectors[j].squaredNorm(), 1e-10);
    }
    assertTrue(
        rows < 128 || vectors[0].bytesBeside(new double[0], null) < rows,
        "two-bit columns stay coded");
    assertTrue(
        rows < 128
            || Stream.of(vectors).limit(56).filter(vector -> vector.shared != null).count() == 42,
        "so do common alleles, dosages and doubles, however much of them is their mean");
    ThinMatrix matrix = new ThinMatrix(rows, vectors, removed);
    double[][] products = Products.of(Arrays.copyOf(vectors, few), vectors, rows);
    double[][] correlations = matrix.transposeTimes(Arrays.copyOf(projected, few));
    for (int i = 0; i < few; i++) {
      double[] y = projected[i];
      double[] expected = Arrays.stream(projected).mapToDouble(x -> Vectors.dot(x, y)).toArray();
      assertArrayEquals(expected, products[i], 1e-10);
      assertArrayEquals(expected, correlations[i], 1e-10);
      assertArrayEquals(expected, matrix.transposeTimes(y), 1e-10);
      assertArrayEquals(
          expected, Arrays.stream(vectors).mapToDouble(x -> x.dot(y)).toArray(), 1e-10);
    }
    double[] x = random.doubles(COLUMNS).toArray();
    double[] sum = new double[rows];
    for (int j = 0; j < COLUMNS; j++) {
      Vectors.add(x[j], projected[j], sum);
    }
    assertArrayEquals(sum, matrix.times(x), 1e-10);
    assertArrayEquals(sum, matrix.rough().times(x), 1e-3);
    assertArrayEquals(
        matrix.transposeTimes(projected[0]), matrix.rough().transposeTimes(projected[0]), 1e-3);
  }

  private static double entry(int kind, double uniform) {
    return switch (kind) {
      case 0 -> uniform < 0.05 ? 0.4 : Math.floor(3 * uniform);
      case 2 -> Math.floor(3 * uniform);
      case 1 -> uniform < 0.05 ? 20 * uniform : 0;
      case 4 -> uniform < 0.05 ? 0.4 : Math.rint(2048 * uniform) / 1024;
      case 5 -> uniform < 0.01 ? 0.4 : uniform < 0.9 ? 2 : 2 - Math.rint(8 * uniform) / 1024;
      case 7 -> uniform < 0.015 ? 1.98 : uniform < 0.035 ? 1 : 2;
      case 6 -> 30 + uniform;
      default -> uniform;
    };
  }

  private static DesignVector vector(double[] values, Subspace removed) {
    int[] rows = Vectors.support(values);
    return DesignVector.of(0, values.length, rows, Vectors.gather(values, rows), removed);
  }

  @Test
  void aTinyOtherNumberKeepsItsDigitsWhereTheOnlyCarrierIsHeldOut() {
    double[] entries = new double[2048];
    entries[0] = 1;
    entries[700] = 1e-17;
    double[] scales = Vectors.filled(entries.length, 1);
    scales[0] = 0;
    Subspace none = new Subspace(List.of());
    DesignVector column = DesignVector.of(0, TwoBitVector.of(entries), 1e17, scales, none);
    ThinMatrix matrix = new ThinMatrix(entries.length, new DesignVector[] {column}, none);
    assertEquals(1, matrix.transposeTimes(scales)[0], 1e-12);
    assertEquals(1, matrix.rough().transposeTimes(scales)[0], 1e-6);
    assertEquals(1, matrix.rough().times(new double[] {1})[700], 1e-6);
  }
}

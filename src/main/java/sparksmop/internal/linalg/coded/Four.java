package sparksmop.internal.linalg.coded;

import java.util.function.Consumer;
import java.util.stream.Stream;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Vectors;

/**
 * Four vectors that are their own codes, which a kernel takes at once to read its rows less often.
 * A vector with many of another number is the sum of two such parts.
 */
final class Four {
  final TwoBitVector[] codes = new TwoBitVector[Kernels.TILE];

  /** Which vector each is a part of, and what a code of 1 stands for in it. */
  final int[] owners = new int[Kernels.TILE];

  final double[] units = new double[Kernels.TILE];
  private final double[] multiples = new double[Kernels.TILE];
  private int count;

  private Four() {}

  /** Leaves out the rest: vectors that are not two-bit, and the correction of listed rows. */
  static void forEach(SharedVector[] vectors, Slice slice, Consumer<Four> kernel) {
    Four four = new Four();
    for (int j = slice.from(); j < slice.to(); j++) {
      if (vectors[j] instanceof TwoBitVector vector) {
        if (vector.hasOther() && vector.listedRows().length == 0) {
          four.add(vector.withoutOther(), j, 1, kernel);
          four.add(vector.whereOther(), j, vector.other(), kernel);
        } else {
          four.add(vector, j, 1, kernel);
        }
      }
    }
    while (four.count > 0) {
      four.add(four.codes[0], four.owners[0], 0, kernel);
    }
  }

  /** Adds the multiples of what {@link #forEach} leaves out. */
  static void addRest(SharedVector[] vectors, double[] multiples, double[] sum) {
    if (Stream.of(vectors).anyMatch(Four::hasRest)) {
      Slice.map(
              vectors.length,
              sum.length,
              slice -> sumOfRest(slice.of(vectors), slice.of(multiples), sum.length))
          .forEach(part -> Vectors.add(1, part, sum));
    }
  }

  private static boolean hasRest(SharedVector shared) {
    return !(shared instanceof TwoBitVector vector) || vector.listedRows().length > 0;
  }

  private static double[] sumOfRest(SharedVector[] vectors, double[] multiples, int length) {
    double[] sum = new double[length];
    DosageVector.addAll(vectors, multiples, sum);
    for (int j = 0; j < vectors.length; j++) {
      if (vectors[j] instanceof PlainVector plain) {
        plain.addTo(multiples[j], sum);
      } else if (vectors[j] instanceof TwoBitVector vector) {
        vector.addListedCorrection(multiples[j], sum);
      }
    }
    return sum;
  }

  /** The product with y of what {@link #forEach} leaves out. */
  static double dotOfRest(SharedVector shared, double[] y) {
    return shared instanceof TwoBitVector vector ? vector.listedCorrection(y) : shared.dot(y);
  }

  /** The parts' multiples, from those of the vectors. */
  double[] multiples(double[] ofVectors) {
    for (int i = 0; i < multiples.length; i++) {
      multiples[i] = ofVectors[owners[i]] * units[i];
    }
    return multiples;
  }

  private void add(TwoBitVector part, int owner, double unit, Consumer<Four> kernel) {
    codes[count] = part;
    owners[count] = owner;
    units[count] = unit;
    count = (count + 1) % Kernels.TILE;
    if (count == 0) {
      kernel.accept(this);
    }
  }
}

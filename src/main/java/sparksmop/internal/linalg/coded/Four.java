package sparksmop.internal.linalg.coded;

import java.util.function.Consumer;
import sparksmop.internal.linalg.Kernels;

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
  static void forEach(SharedVector[] vectors, Consumer<Four> kernel) {
    Four four = new Four();
    for (int j = 0; j < vectors.length; j++) {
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
      four.add(four.codes[0], 0, 0, kernel);
    }
  }

  /** Adds the multiples of what {@link #forEach} leaves out. */
  static void addRest(SharedVector[] vectors, double[] multiples, double[] sum) {
    DosageVector.addAll(vectors, multiples, sum);
    for (int j = 0; j < vectors.length; j++) {
      if (vectors[j] instanceof PlainVector plain) {
        plain.addTo(multiples[j], sum);
      } else if (vectors[j] instanceof TwoBitVector vector) {
        vector.addListedCorrection(multiples[j], sum);
      }
    }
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

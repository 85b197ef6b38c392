package sparksmop.internal.linalg.coded;

import java.util.function.Consumer;
import sparksmop.internal.linalg.Kernels;

/**
 * Four vectors that are their own codes, which a kernel takes at once to read its rows less often.
 * A vector with another number is the sum of two such parts.
 */
final class Four {
  final TwoBitVector[] codes = new TwoBitVector[Kernels.TILE];

  /** Which vector each is a part of, and what a code of 1 stands for in it. */
  final int[] owners = new int[Kernels.TILE];

  final double[] units = new double[Kernels.TILE];
  private final double[] multiples = new double[Kernels.TILE];
  private int count;

  private Four() {}

  /** Passes over the vectors that are not two-bit. */
  static void forEach(SharedVector[] vectors, Consumer<Four> kernel) {
    Four four = new Four();
    for (int j = 0; j < vectors.length; j++) {
      if (vectors[j] instanceof TwoBitVector vector) {
        four.add(vector.hasOther() ? vector.withoutOther() : vector, j, 1, kernel);
        if (vector.hasOther()) {
          four.add(vector.whereOther(), j, vector.other(), kernel);
        }
      }
    }
    while (four.count > 0) {
      four.add(four.codes[0], 0, 0, kernel);
    }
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

package sparksmop.internal.linalg.coded;

import java.util.Arrays;

/** Products with a matrix of shared vectors of one length. */
public interface SharedProducts {
  /** Σ multiple · vector. */
  double[] sum(SharedVector[] vectors, double[] multiples);

  /** Each vector's product with y. */
  double[] dots(SharedVector[] vectors, double[] y);

  SharedProducts EXACT =
      new SharedProducts() {
        @Override
        public double[] sum(SharedVector[] vectors, double[] multiples) {
          int length = vectors[0].length();
          double[] sum = new double[TwoBitVector.PER_WORD * TwoBitVector.wordsFor(length)];
          Four.forEach(
              vectors,
              four -> TwoBitKernels.BEST.addFour(four.codes, four.multiples(multiples), sum));
          Four.addRest(vectors, multiples, sum);
          return Arrays.copyOf(sum, length);
        }

        @Override
        public double[] dots(SharedVector[] vectors, double[] y) {
          double[] padded = TwoBitVector.padded(y);
          double[] dots = new double[vectors.length];
          Arrays.setAll(dots, j -> vectors[j].dot(padded));
          return dots;
        }
      };
}

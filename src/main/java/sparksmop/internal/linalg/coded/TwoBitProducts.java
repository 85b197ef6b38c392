package sparksmop.internal.linalg.coded;

import java.util.Arrays;

/** Products with a matrix of two-bit vectors of one length. */
public interface TwoBitProducts {
  /** Σ multiple · vector. */
  double[] sum(TwoBitVector[] vectors, double[] multiples);

  /** Each vector's product with y. */
  double[] dots(TwoBitVector[] vectors, double[] y);

  TwoBitProducts EXACT =
      new TwoBitProducts() {
        @Override
        public double[] sum(TwoBitVector[] vectors, double[] multiples) {
          int length = vectors[0].length();
          double[] sum = new double[TwoBitVector.PER_WORD * TwoBitVector.wordsFor(length)];
          Four.forEach(
              vectors,
              four -> TwoBitKernels.BEST.addFour(four.codes, four.multiples(multiples), sum));
          return Arrays.copyOf(sum, length);
        }

        @Override
        public double[] dots(TwoBitVector[] vectors, double[] y) {
          double[] padded = TwoBitVector.padded(y);
          double[] dots = new double[vectors.length];
          for (int j = 0; j < dots.length; j++) {
            dots[j] = vectors[j].dot(padded);
          }
          return dots;
        }
      };
}

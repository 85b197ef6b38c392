package sparksmop.internal.linalg.coded;

import java.util.Arrays;

/** Products with a matrix of coded vectors of one length. */
public interface CodedProducts {
  /** Σ multiple · vector. */
  double[] sum(CodedVector[] vectors, double[] multiples);

  /** Each vector's product with y. */
  double[] dots(CodedVector[] vectors, double[] y);

  CodedProducts EXACT =
      new CodedProducts() {
        @Override
        public double[] sum(CodedVector[] vectors, double[] multiples) {
          int length = vectors[0].length();
          double[] sum = new double[TwoBitVector.PER_WORD * TwoBitVector.wordsFor(length)];
          Four.forEach(
              vectors,
              four -> TwoBitKernels.BEST.addFour(four.codes, four.multiples(multiples), sum));
          DosageVector.addAll(vectors, multiples, sum);
          return Arrays.copyOf(sum, length);
        }

        @Override
        public double[] dots(CodedVector[] vectors, double[] y) {
          double[] padded = TwoBitVector.padded(y);
          double[] dots = new double[vectors.length];
          for (int j = 0; j < dots.length; j++) {
            dots[j] = vectors[j].dot(padded);
          }
          return dots;
        }
      };
}

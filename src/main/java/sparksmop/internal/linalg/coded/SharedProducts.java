package sparksmop.internal.linalg.coded;

import java.util.stream.Stream;
import sparksmop.internal.linalg.Kernels;

/** Products with a matrix of at least one shared vector, all of one length. They use every core. */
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
          double[] sum = new double[length];
          if (Stream.of(vectors).anyMatch(TwoBitVector.class::isInstance)) {
            Slice.map(vectors.length, length, slice -> sumOfCodes(vectors, multiples, slice))
                .forEach(part -> Kernels.BEST.axpy(1, part, sum, length));
          }
          Four.addRest(vectors, multiples, sum);
          return sum;
        }

        private double[] sumOfCodes(SharedVector[] vectors, double[] multiples, Slice slice) {
          double[] sum =
              new double[TwoBitVector.PER_WORD * TwoBitVector.wordsFor(vectors[0].length())];
          Four.forEach(
              vectors,
              slice,
              four -> TwoBitKernels.BEST.addFour(four.codes, four.multiples(multiples), sum));
          return sum;
        }

        @Override
        public double[] dots(SharedVector[] vectors, double[] y) {
          double[] padded = TwoBitVector.padded(y);
          double[] dots = new double[vectors.length];
          Slice.forEach(
              vectors,
              slice -> {
                for (int j = slice.from(); j < slice.to(); j++) {
                  dots[j] = vectors[j].dot(padded);
                }
              });
          return dots;
        }
      };
}

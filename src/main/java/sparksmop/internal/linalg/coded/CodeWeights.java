package sparksmop.internal.linalg.coded;

import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.io.Serializable;

/** Sums the weights of the rows that have each code, which gives a two-bit column's moments. */
public final class CodeWeights implements Serializable {
  private static final long serialVersionUID = 1L;

  private final double[] weights;

  /** The lower bit of the code of each row whose weight is positive. */
  private final long[] weighted;

  private final int weightedRows;

  /** The one weight of those rows, as in a fold, where counting bits will do; otherwise NaN. */
  private final double common;

  public CodeWeights(double[] weights) {
    this.weights = weights;
    weighted = new long[TwoBitVector.wordsFor(weights.length)];
    int count = 0;
    double shared = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        weighted[i / PER_WORD] |= 1L << (2 * (i % PER_WORD));
        shared = count++ == 0 || weights[i] == shared ? weights[i] : Double.NaN;
      }
    }
    weightedRows = count;
    common = shared;
  }

  /** The four sums. That of a code which no weighted row has is exactly 0. */
  public double[] of(TwoBitVector vector) {
    return Double.isNaN(common) ? summed(vector) : counted(vector);
  }

  private double[] counted(TwoBitVector vector) {
    int low = 0;
    int high = 0;
    int both = 0;
    for (int w = 0; w < weighted.length; w++) {
      long lowBits = vector.word(w) & weighted[w];
      long highBits = vector.word(w) >>> 1 & weighted[w];
      low += Long.bitCount(lowBits);
      high += Long.bitCount(highBits);
      both += Long.bitCount(lowBits & highBits);
    }
    int neither = weightedRows - low - high + both;
    return new double[] {
      common * neither, common * (low - both), common * (high - both), common * both
    };
  }

  private double[] summed(TwoBitVector vector) {
    double[] sums = new double[4];
    long[] indicator = new long[weighted.length];
    for (int code = 0; code < sums.length; code++) {
      for (int w = 0; w < weighted.length; w++) {
        long difference = vector.word(w) ^ code * TwoBitVector.LOW_BITS;
        indicator[w] = ~(difference | difference >>> 1) & weighted[w];
      }
      sums[code] =
          new TwoBitVector(indicator, 0, weights.length, TwoBitVector.NO_OTHER).dot(weights);
    }
    return sums;
  }
}

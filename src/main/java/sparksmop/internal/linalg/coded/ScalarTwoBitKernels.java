package sparksmop.internal.linalg.coded;

import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import sparksmop.internal.linalg.Vectors;

/** The two-bit loops for a JVM without the vector module. */
public final class ScalarTwoBitKernels implements TwoBitKernels {
  @Override
  public double dot(long[] words, int at, int count, double other, double[] y) {
    double[] values = {0, 1, 2, other};
    double even = 0;
    double odd = 0;
    for (int i = 0; i < count * PER_WORD; i += 2) {
      even += values[code(words, at, i)] * y[i];
      odd += values[code(words, at, i + 1)] * y[i + 1];
    }
    return even + odd;
  }

  @Override
  public double dot(long[] words, int at, int count, double other, double[] scales, double[] y) {
    double[] values = {0, 1, 2, other};
    double sum = 0;
    for (int i = 0; i < count * PER_WORD; i++) {
      sum += values[code(words, at, i)] * scales[i] * y[i];
    }
    return sum;
  }

  @Override
  public void add(
      long[] words,
      int at,
      int count,
      double other,
      double multiple,
      double[] scales,
      double[] sum) {
    double[] values = {0, multiple, 2 * multiple, other * multiple};
    for (int i = 0; i < count * PER_WORD; i++) {
      sum[i] += values[code(words, at, i)] * scales[i];
    }
  }

  @Override
  public void addFour(TwoBitVector[] vectors, double[] multiples, double[] sum) {
    for (int k = 0; k < vectors.length; k++) {
      Vectors.add(multiples[k], vectors[k].toArray(), sum);
    }
  }

  @Override
  public void expand(long[] words, int at, int count, double other, double[] out, int outAt) {
    double[] values = {0, 1, 2, other};
    for (int i = 0; i < count * PER_WORD; i++) {
      out[outAt + i] = values[code(words, at, i)];
    }
  }

  /** Java takes the distance of a shift modulo 64. */
  private static int code(long[] words, int at, int index) {
    return (int) (words[at + (index >>> 5)] >>> (2 * index)) & 3;
  }
}

package sparksmop.internal.linalg.coded;

import sparksmop.internal.linalg.Simd;

/** The loops of {@link TwoBitVector}, each over the entries in words[at, at + count). */
public interface TwoBitKernels {
  TwoBitKernels BEST =
      Simd.load(TwoBitKernels.class, "VectorTwoBitKernels", ScalarTwoBitKernels::new);

  /** Σ entry · y. */
  double dot(long[] words, int at, int count, double other, double[] y);

  /** Σ entry · scale · y. */
  double dot(long[] words, int at, int count, double other, double[] scales, double[] y);

  /** sum += multiple · scale · entry. */
  void add(
      long[] words,
      int at,
      int count,
      double other,
      double multiple,
      double[] scales,
      double[] sum);

  /** sum += Σ multiple · code over four vectors. The sum is padded to whole words. */
  void addFour(TwoBitVector[] vectors, double[] multiples, double[] sum);

  /** Writes the entries to out, from outAt on. */
  void expand(long[] words, int at, int count, double other, double[] out, int outAt);
}

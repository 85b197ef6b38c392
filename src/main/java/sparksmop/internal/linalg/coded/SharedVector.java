package sparksmop.internal.linalg.coded;

/**
 * A column's entries as all fits share them. Nobody writes to them, and each fit brings its own
 * scales for the rows.
 */
public sealed interface SharedVector permits CodedVector, PlainVector {
  int length();

  /**
   * Writes so many entries, from a first that is a multiple of 32. It may write on to the next one.
   */
  void expand(int first, int count, double[] out, int outAt);

  /** The product with y, which may be {@link TwoBitVector#padded}. */
  double dot(double[] y);

  /** Σ entry · scale · y. */
  double dot(double[] scales, double[] y);

  /** Σ (entry · scale)². */
  double squaredNorm(double[] scales);

  /** Adds multiple · scale · entry to each place of the sum. */
  void addTo(double multiple, double[] scales, double[] sum);

  /** The entries less about their mean under the squared scales, if that takes no copy. */
  default SharedVector centred(double[] scales) {
    return this;
  }

  /** Adds the multiples of those vectors that are not two-bit. */
  static void addAllButTwoBit(SharedVector[] vectors, double[] multiples, double[] sum) {
    DosageVector.addAll(vectors, multiples, sum);
    for (int j = 0; j < vectors.length; j++) {
      if (vectors[j] instanceof PlainVector plain) {
        plain.addTo(multiples[j], sum);
      }
    }
  }
}

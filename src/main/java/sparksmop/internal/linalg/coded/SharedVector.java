package sparksmop.internal.linalg.coded;

/**
 * A column's entries as all fits share them. Nobody writes to them, and each fit brings its own
 * scales for the rows.
 */
public sealed interface SharedVector permits CodedVector, PlainVector {
  int length();

  /**
   * Writes count entries from first, a multiple of 32. It may overwrite out up to the next
   * multiple.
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

  /** For entries that are mostly their weighted mean: smaller ones that differ by a constant. */
  Shifted shifted(double[] scales);

  /** Entries that are sign · vector, plus a constant. */
  record Shifted(SharedVector vector, int sign) {}
}

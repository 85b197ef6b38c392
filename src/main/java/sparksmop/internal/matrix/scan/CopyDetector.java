package sparksmop.internal.matrix.scan;

import java.util.SplittableRandom;
import sparksmop.internal.matrix.HeldCopies;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * Tells copies of a column by two numbers: its rank, and its product with a fixed random vector.
 * Both are rounded, as copies may have been summed in different orders. A mistake either way costs
 * a place or a pass, never the answer, because the largest score does not depend on it.
 */
final class CopyDetector {
  /** Keeps 36 bits of the product: two unlike columns agree once in 10^11 pairs. */
  private static final int PRODUCT_NOISE_BITS = 16;

  /** Keeps 16 bits of the rank, most of whose digits may have cancelled. */
  private static final int RANK_NOISE_BITS = 36;

  /** Stands for the key of a column that the driver holds a copy of. Real keys are odd. */
  static final long HELD = 2;

  private final HeldCopies held;
  private final double[] probe;
  private final boolean signed;
  private double[] products = new double[0];
  private boolean haveProducts;
  private int singles;

  /**
   * Prepares for columns of so many rows.
   *
   * @param signed whether a column and its opposite differ
   */
  CopyDetector(int rows, boolean signed, HeldCopies held) {
    this.signed = signed;
    this.held = held;
    probe =
        held.probe().length > 0
            ? held.probe()
            : new SplittableRandom(rows).doubles(rows, -0.5, 0.5).toArray();
  }

  /** To be called before the first column of each block. */
  void startBlock() {
    haveProducts = false;
    singles = 0;
  }

  /** A number other than 0 that copies of this scaled column share. */
  long of(ColumnBlock block, int column, double factor, double rank) {
    int size = block.members().size();
    if (!haveProducts && (long) singles++ * block.singleCost() > size) {
      products = products.length < size ? new double[size] : products;
      block.correlate(probe, products);
      haveProducts = true;
    }
    double product = factor * (haveProducts ? products[column] : block.correlate(probe, column));
    if (held.includes(signed ? product : Math.abs(product))) {
      return HELD;
    }
    long bits = rounded(signed ? product : Math.abs(product), PRODUCT_NOISE_BITS);
    return (RowSummary.mix(bits) + 2 * rounded(rank, RANK_NOISE_BITS)) | 1;
  }

  /** To the nearest, so that a round number and its neighbours on both sides agree. */
  private static long rounded(double value, int noiseBits) {
    return (Double.doubleToRawLongBits(value) + (1L << (noiseBits - 1))) >>> noiseBits;
  }
}

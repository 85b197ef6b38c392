package sparksmop.internal.model.selection;

import java.util.stream.DoubleStream;

/** Combines a column's tests on many splits, as Meinshausen, Meier and Bühlmann (2009) do. */
final class MultiSplit {
  /** The lowest of the quantiles that are tried. */
  private static final double LEAST_QUANTILE = 0.05;

  private MultiSplit() {}

  /**
   * A p-value that holds the family-wise level over all columns.
   *
   * @param corrected the column's p-value in each split that chose it, times the number chosen
   *     there. In the other splits it counts as 1
   */
  static double pValue(DoubleStream corrected, int splits) {
    double[] ascending = corrected.sorted().toArray();
    double least = 1;
    for (int rank = (int) Math.ceil(LEAST_QUANTILE * splits); rank <= ascending.length; rank++) {
      least = Math.min(least, ascending[rank - 1] * splits / rank);
    }
    // The price of having chosen the best quantile.
    return Math.min(1, (1 - Math.log(LEAST_QUANTILE)) * least);
  }
}

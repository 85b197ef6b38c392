package sparksmop.internal.generate;

import java.util.SplittableRandom;

/** Standard normal entries, where columns i and j have correlation^|i − j|. */
record DenseDesign(int rows, int columns, double correlation) implements RowDistribution {

  @Override
  public double entriesPerRow() {
    return columns;
  }

  @Override
  public void drawRow(int row, SplittableRandom random, RowEntries entries) {
    double innovation = Math.sqrt(1 - correlation * correlation);
    double value = random.nextGaussian();
    for (int column = 0; column < columns; column++) {
      entries.add(column, RowDistribution.rounded(value));
      value = correlation * value + innovation * random.nextGaussian();
    }
  }

  @Override
  public int[] drawSupport(int size, SplittableRandom random) {
    return random.ints(0, columns).distinct().limit(size).sorted().toArray();
  }
}

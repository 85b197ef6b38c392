package sparksmop.internal.generate;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * log(1 + count) of the words in documents of varying length, with Zipf's law over the columns.
 *
 * <p>A document's words are a Poisson process of intensity c/r on the ranks r in [1, columns + 1),
 * so they come in column order and nothing is sorted.
 */
final class TextDesign implements RowDistribution {
  private static final long serialVersionUID = 1L;

  /** Documents have one of this many lengths, from half the mean to one and a half times it. */
  private static final int LENGTHS = 32;

  /** Coprime to LENGTHS and near its golden section: any run of rows has about the mean length. */
  private static final int LENGTH_STRIDE = 19;

  /** A word in fewer documents than this says too little about its coefficient. */
  private static final int LEAST_DOCUMENTS = 50;

  private static final double[] SMALL_COUNT_VALUES =
      IntStream.range(0, 1024).mapToDouble(TextDesign::logCount).toArray();

  private final int rows;
  private final int columns;
  private final double entriesPerRow;
  private final double[] intensities;

  TextDesign(int rows, int columns, long entries) {
    this.rows = rows;
    this.columns = columns;
    entriesPerRow = (double) entries / rows;
    double meanLength =
        IntStream.range(0, rows).mapToDouble(row -> relativeLength(level(row))).sum() / rows;
    intensities = new double[LENGTHS];
    for (int level = 0; level < LENGTHS; level++) {
      intensities[level] = intensityFor(entriesPerRow * relativeLength(level) / meanLength);
    }
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public double entriesPerRow() {
    return entriesPerRow;
  }

  @Override
  public void drawRow(int row, SplittableRandom random, RowEntries entries) {
    double meanStep = 1 / intensities[level(row)];
    double end = Math.log(columns + 1.0);
    int column = -1;
    int count = 0;
    for (double logRank = meanStep * random.nextExponential();
        logRank < end;
        logRank += meanStep * random.nextExponential()) {
      int next = Math.min((int) Math.exp(logRank), columns) - 1;
      if (next != column && count > 0) {
        entries.add(column, value(count));
        count = 0;
      }
      column = next;
      count++;
    }
    if (count > 0) {
      entries.add(column, value(count));
    }
    // LIBSVM text states no width, so the last column has to occur somewhere.
    if (row == 0 && column != columns - 1) {
      entries.add(columns - 1, value(1));
    }
  }

  @Override
  public int[] drawSupport(int size, SplittableRandom random) {
    double commonWords = intensities[LENGTHS / 2] * rows / LEAST_DOCUMENTS;
    int limit = (int) Math.min(columns, Math.max(commonWords, 2.0 * size));
    // Squaring favours frequent words, which are few but carry most of a text.
    return random
        .doubles()
        .mapToInt(uniform -> (int) (limit * uniform * uniform))
        .distinct()
        .limit(size)
        .sorted()
        .toArray();
  }

  private static int level(int row) {
    return (LENGTHS / 2 + row % LENGTHS * LENGTH_STRIDE) % LENGTHS;
  }

  private static double relativeLength(int level) {
    return 0.5 + (level + 0.5) / LENGTHS;
  }

  private static double value(int count) {
    return count < SMALL_COUNT_VALUES.length ? SMALL_COUNT_VALUES[count] : logCount(count);
  }

  private static double logCount(int count) {
    return RowDistribution.rounded(Math.log1p(count));
  }

  private double intensityFor(double distinctWords) {
    double low = 0;
    double high = 4.0 * columns;
    while (high - low > 1e-6 * high) {
      double middle = (low + high) / 2;
      if (expectedDistinctWords(middle) < distinctWords) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /** Sums over ranks in bands 2% wide, within which the chance of a word hardly changes. */
  private double expectedDistinctWords(double intensity) {
    double sum = 0;
    long rank = 1;
    while (rank <= columns) {
      long band = Math.min(1 + rank / 50, columns + 1L - rank);
      sum += band * (1 - Math.exp(-intensity * Math.log(1 + (double) band / rank) / band));
      rank += band;
    }
    return sum;
  }
}

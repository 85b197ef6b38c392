package sparksmop.internal.generate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import sparksmop.InvalidInputException;
import sparksmop.internal.Require;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.model.LinearModel;

/**
 * A seeded problem b = Ax + noise with a known sparse x. Each row depends only on the seed and its
 * number, so any range of rows can be made anywhere, in any order.
 */
public final class Problem implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A row is held and formatted whole; at this length its text is about a gigabyte. */
  private static final int MAX_ENTRIES_PER_ROW = 50_000_000;

  private final RowDistribution design;
  private final double noiseSd;
  private final long firstRowSeed;
  private final int[] support;
  private final double[] truth;

  private Problem(RowDistribution design, int nonZeros, double noiseSd, long seed) {
    checkNonZeros(nonZeros, design.columns());
    if (design.entriesPerRow() > MAX_ENTRIES_PER_ROW) {
      throw new InvalidInputException(
          "a generated row may have at most %s entries; lower --columns or --entries"
              .formatted(MAX_ENTRIES_PER_ROW));
    }
    this.design = design;
    this.noiseSd = Require.nonNegative("--noise-sd", noiseSd);
    SplittableRandom random = new SplittableRandom(seed);
    firstRowSeed = random.nextLong();
    support = design.drawSupport(nonZeros, random);
    truth = drawCoefficients(nonZeros, random);
  }

  static double[] drawCoefficients(int count, SplittableRandom random) {
    double[] values = new double[count];
    for (int term = 0; term < count; term++) {
      values[term] =
          RowDistribution.rounded(random.nextDouble(1, 2)) * (random.nextBoolean() ? 1 : -1);
    }
    return values;
  }

  /** Standard normal entries, where columns i and j have correlation^|i − j|. */
  public static Problem dense(
      int rows, int columns, double correlation, int nonZeros, double noiseSd, long seed) {
    checkShape(rows, columns);
    Require.check(Math.abs(correlation) < 1, "--correlation", "between -1 and 1", correlation);
    return new Problem(new DenseDesign(rows, columns, correlation), nonZeros, noiseSd, seed);
  }

  /** log(1 + count) of Zipf-distributed words, with {@code entries} non-zeros in expectation. */
  public static Problem text(
      int rows, int columns, long entries, int nonZeros, double noiseSd, long seed) {
    checkShape(rows, columns);
    long half = (long) rows * columns / 2;
    if (entries < 1 || entries > half) {
      throw new InvalidInputException(
          "--entries must be from 1 to half of rows times columns, %s, but is %s"
              .formatted(half, entries));
    }
    return new Problem(new TextDesign(rows, columns, entries), nonZeros, noiseSd, seed);
  }

  public int rows() {
    return design.rows();
  }

  public int columns() {
    return design.columns();
  }

  /** The x behind the labels. Its magnitudes lie from 1 to 2. */
  public LinearModel truth() {
    long[] indices = new long[support.length];
    Arrays.setAll(indices, term -> support[term]);
    return new LinearModel(indices, truth.clone(), 0, columns(), 0);
  }

  /** How many blocks of about {@link RowBlock#ENTRIES} entries the rows make. */
  public int blocks() {
    return (rows() - 1) / rowsPerBlock() + 1;
  }

  /** One of {@link #blocks()}. */
  public RowBlock block(int number) {
    int from = number * rowsPerBlock();
    return rows(from, from + Math.min(rowsPerBlock(), rows() - from));
  }

  /** The rows from {@code from} up to, but not including, {@code to}. */
  public RowBlock rows(int from, int to) {
    double[] labels = new double[to - from];
    int[] starts = new int[labels.length + 1];
    RowEntries entries = new RowEntries((int) (1.05 * design.entriesPerRow() * labels.length));
    for (int i = 0; i < labels.length; i++) {
      // split() mixes the seed, so that neighbouring rows share no part of a stream.
      SplittableRandom random = new SplittableRandom(firstRowSeed + from + i).split();
      design.drawRow(from + i, random, entries);
      labels[i] = noiseSd * random.nextGaussian();
      for (int term = 0; term < support.length; term++) {
        labels[i] += truth[term] * entries.valueAt(starts[i], support[term]);
      }
      starts[i + 1] = entries.size();
    }
    return new RowBlock(labels, null, starts, entries.columns(), entries.values(), columns());
  }

  private int rowsPerBlock() {
    return (int) Math.max(1, RowBlock.ENTRIES / Math.max(1, design.entriesPerRow()));
  }

  static void checkNonZeros(int nonZeros, int columns) {
    if (nonZeros < 0 || nonZeros > columns) {
      throw new InvalidInputException(
          "--non-zeros must be from 0 to the %s columns, but is %s".formatted(columns, nonZeros));
    }
  }

  static void checkShape(int rows, int columns) {
    Require.atLeast("--rows", 1, rows);
    Require.atLeast("--columns", 1, columns);
  }
}

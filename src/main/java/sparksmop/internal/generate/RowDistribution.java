package sparksmop.internal.generate;

import java.io.Serializable;
import java.util.SplittableRandom;

/** The distribution of a generated matrix, row by row. */
interface RowDistribution extends Serializable {
  /** Entries are whole multiples of one over this, so that short text holds them exactly. */
  int RESOLUTION = 1_000_000;

  int rows();

  int columns();

  /** The expected number of entries in a row. */
  double entriesPerRow();

  /** Adds the entries of a row, by ascending column. */
  void drawRow(int row, SplittableRandom random, RowEntries entries);

  /** Distinct ascending columns that are fit to carry a true coefficient. */
  int[] drawSupport(int size, SplittableRandom random);

  static double rounded(double value) {
    return Math.rint(value * RESOLUTION) / RESOLUTION;
  }
}

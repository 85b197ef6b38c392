package sparksmop.internal.matrix.block;

import java.util.Arrays;

/** Which columns a block holds, and how they fall into units. */
public interface Members {
  int size();

  long id(int column);

  /**
   * Where in the block the columns with these ascending ids are, those that it holds. Ascending.
   */
  int[] locate(long[] ids);

  /** Whether the units are groups, not single columns. */
  boolean grouped();

  int units();

  /** The first column of a unit; {@link #size} for the one past the last. */
  int start(int unit);

  double weight(int unit);

  /** The place of the first id that is not below the bound. */
  static int firstAtLeast(long[] ids, long bound) {
    int place = Arrays.binarySearch(ids, bound);
    return place >= 0 ? place : -place - 1;
  }
}

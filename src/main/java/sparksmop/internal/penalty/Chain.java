package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.function.IntPredicate;
import sparksmop.internal.linalg.Vectors;

/**
 * Some columns in the order of their ids. A "place" counts them in that order. The columns between
 * them have coefficients of 0.
 *
 * @param positions by place, where the column stands in the solver's vectors
 * @param ids by place
 * @param columns of the whole matrix
 */
record Chain(int[] positions, long[] ids, long columns) {
  static Chain of(long[] given, long columns) {
    long[] sorted = given.clone();
    Arrays.sort(sorted);
    int[] positions = new int[given.length];
    for (int j = 0; j < given.length; j++) {
      positions[Arrays.binarySearch(sorted, given[j])] = j;
    }
    return new Chain(positions, sorted, columns);
  }

  int size() {
    return ids.length;
  }

  /** Whether the matrix has a column on this side, −1 or 1, of the one at a place. */
  boolean hasNeighbour(int place, int side) {
    return ids[place] + side >= 0 && ids[place] + side < columns;
  }

  /** Whether that column is in the list too. */
  boolean holdsNeighbour(int place, int side) {
    return place + side >= 0 && place + side < size() && ids[place + side] == ids[place] + side;
  }

  /** That column's value, among values by place. */
  double neighbour(double[] values, int place, int side) {
    return holdsNeighbour(place, side) ? values[place + side] : 0;
  }

  /** The place after the last of the neighbours from this one on that all pass a test. */
  int endOfRun(int from, IntPredicate belongs) {
    int to = from + 1;
    while (holdsNeighbour(to - 1, 1) && belongs.test(to)) {
      to++;
    }
    return to;
  }

  double[] byPlace(double[] byPosition) {
    return Vectors.gather(byPosition, positions);
  }
}

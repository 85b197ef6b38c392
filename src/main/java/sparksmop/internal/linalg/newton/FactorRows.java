package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.IdentityHashMap;
import sparksmop.internal.linalg.DesignVector;

/**
 * Which vector each row of a factor stands for, oldest first, as those are the least likely to
 * leave.
 */
final class FactorRows {
  private DesignVector[] vectors = {};

  /** For each row, its position among the vectors that are now wanted; −1 if it is not. */
  int[] find(DesignVector[] wanted) {
    IdentityHashMap<DesignVector, Integer> positions = new IdentityHashMap<>(wanted.length);
    for (int j = 0; j < wanted.length; j++) {
      positions.put(wanted[j], j);
    }
    int[] found = new int[vectors.length];
    Arrays.setAll(found, i -> positions.getOrDefault(vectors[i], -1));
    return found;
  }

  /** Keeps the rows that were found, appends the other vectors, and returns each row's position. */
  int[] follow(DesignVector[] wanted, int[] found) {
    int[] order = new int[wanted.length];
    boolean[] placed = new boolean[wanted.length];
    int count = 0;
    for (int j : found) {
      if (j >= 0) {
        order[count++] = j;
        placed[j] = true;
      }
    }
    for (int j = 0; j < wanted.length; j++) {
      if (!placed[j]) {
        order[count++] = j;
      }
    }
    vectors = new DesignVector[order.length];
    Arrays.setAll(vectors, i -> wanted[order[i]]);
    return order;
  }

  static boolean[] leaving(int[] found) {
    boolean[] leaving = new boolean[found.length];
    for (int i = 0; i < found.length; i++) {
      leaving[i] = found[i] < 0;
    }
    return leaving;
  }
}

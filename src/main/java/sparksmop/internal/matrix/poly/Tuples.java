package sparksmop.internal.matrix.poly;

import java.util.Arrays;

/** Counts through the tuples that never descend, in lexicographic order. */
public final class Tuples {
  private Tuples() {}

  /**
   * Steps to the first later tuple that differs within the first so many places.
   *
   * @param bound which every number stays below
   * @return false, with the tuple unchanged, if there is none
   */
  public static boolean advance(int[] tuple, int places, int bound) {
    for (int place = places - 1; place >= 0; place--) {
      if (tuple[place] < bound - 1) {
        Arrays.fill(tuple, place, tuple.length, tuple[place] + 1);
        return true;
      }
    }
    return false;
  }
}

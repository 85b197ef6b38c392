package sparksmop.internal.solver.pool;

import java.util.Arrays;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Gauge;

/** Chooses the working set of one step of the paper's adaptive sieving. */
public final class Violators {
  /** A working set has so many columns beside the chosen ones, and half as many again as those. */
  private static final int SPARE_COLUMNS = 100;

  private Violators() {}

  /** The positions, ascending, of the units that x uses and of those with the largest scores. */
  public static int[] withSupport(Pool pool, double[] x, double[] z) {
    Gauge gauge = pool.gauge();
    double[] scores = gauge.scores(z);
    boolean[] marked = new boolean[scores.length];
    int[] support = Vectors.support(x);
    for (int j : support) {
      marked[j] = true;
      scores[j] = 0;
    }
    for (int j : Ranking.best(SPARE_COLUMNS + support.length / 2, scores)) {
      marked[j] = true;
    }
    return wholeUnits(pool, marked);
  }

  /** The positions, ascending, of the units that hold a marked column. */
  public static int[] wholeUnits(Pool pool, boolean[] marked) {
    Gauge gauge = pool.gauge();
    int[] chosen = new int[pool.size()];
    int count = 0;
    for (int from = 0, to = 0; from < chosen.length; from = to) {
      boolean any = false;
      for (long unit = gauge.unitOf(pool.id(from));
          to < chosen.length && gauge.unitOf(pool.id(to)) == unit;
          to++) {
        any |= marked[to];
      }
      for (int j = from; j < to && any; j++) {
        chosen[count++] = j;
      }
    }
    return Arrays.copyOf(chosen, count);
  }
}

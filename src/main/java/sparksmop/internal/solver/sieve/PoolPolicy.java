package sparksmop.internal.solver.sieve;

import java.util.List;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;

/** Tunes the pool's size: which columns a scan should bring, and when to drop some. */
final class PoolPolicy {
  /** A scan brings about so many entries in all, within the two limits on columns below. */
  private static final int CANDIDATE_ENTRIES = 1 << 19;

  private static final int FEWEST_CANDIDATES = 200;
  private static final int MOST_CANDIDATES = 1000;

  /** A column is collected once it has this share of the score at which it would enter. */
  private static final double FLOOR = 0.5;

  /** The pool is thinned to so many scans' worth of columns. */
  private static final int KEPT_SCANS = 3;

  private PoolPolicy() {}

  /** How many columns to ask for: never fewer than are chosen, so that a model can double. */
  static int candidates(Pool pool, int chosen) {
    int columns = Math.min(MOST_CANDIDATES, CANDIDATE_ENTRIES / pool.matrix().height());
    // Each column has a coefficient for every label.
    return Math.max(
        chosen,
        Math.max(
            Math.max(FEWEST_CANDIDATES, columns), FEWEST_CANDIDATES * pool.matrix().labels() / 2));
  }

  /** The score at or below which a column is not worth collecting for this lambda. */
  static double floor(Pool pool, int chosen, double lambda) {
    double level = FLOOR * pool.gauge().entryLevel((long) chosen + candidates(pool, chosen));
    return Math.max(Double.MIN_NORMAL, level * lambda);
  }

  /** Whether the pools of all fits leave too little memory for what a scan should bring. */
  static boolean isCrowded(Budget budget) {
    return budget.held().bytes() > budget.columnBytes() / 2;
  }

  /** Drops the columns with the lowest scores at a point, but none that a search has chosen. */
  static void thin(Pool pool, Point point, List<Search> open, int chosen, boolean crowded) {
    int keep = KEPT_SCANS * candidates(pool, chosen);
    if (crowded) {
      keep = Math.min(keep, pool.size() / 2);
    }
    if (pool.size() > keep * 4 / 3 && !pool.isComplete()) {
      pool.shrinkTo(keep, point, open.stream().map(Search::point).toList());
    }
  }
}

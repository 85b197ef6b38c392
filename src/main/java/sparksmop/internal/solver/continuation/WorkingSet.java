package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.GramFactor;

/**
 * The pool's correlations, kept up to date on the support and on the columns likely to enter it.
 */
final class WorkingSet {
  /**
   * The strong rule: a correlation seldom moves by more than lambda does, and here by twice that.
   */
  private static final double MARGIN = 2;

  /** Columns within this share of lambda are always watched. */
  private static final double LEAST_MARGIN = 0.04;

  /** So many columns may enter at once, and one more for every four chosen. */
  private static final int FEWEST_ENTERING = 16;

  /**
   * Of entering columns that are more alike than this only the first enters, as it mostly suffices.
   */
  private static final double ALIKE = 0.95;

  private final ThinMatrix pool;
  private final Support support;
  private final SupportObjective objective;

  /** By position in the pool, and out of date beyond the working set. */
  private double[] z;

  /** The same, but 0 beyond the working set. */
  private double[] scores;

  private int[] positions = {};
  private ThinMatrix columns;
  private boolean coversPool = true;

  WorkingSet(ThinMatrix pool, Support support, SupportObjective objective, double[] correlations) {
    this.pool = pool;
    this.support = support;
    this.objective = objective;
    z = correlations.clone();
    scores = objective.scores(z, null);
    columns = pool;
  }

  /** By position in the pool; out of date beyond the working set, unless it {@link #coversPool}. */
  double[] correlations() {
    return z;
  }

  boolean coversPool() {
    return coversPool;
  }

  void updateAll() {
    z = Interleaved.of(pool.transposeTimes(objective.duals()));
    scores = objective.scores(z, null);
    coversPool = true;
  }

  /** After a step that took lambda from one value to another. */
  void update(double from, double to) {
    if (coversPool) {
      double level = to - Math.max(MARGIN * (from - to), LEAST_MARGIN * to);
      for (int j = 0; j < scores.length; j++) {
        scores[j] = scores[j] > level ? 1 : 0;
      }
      for (int j : support.positions()) {
        scores[j] = 1;
      }
      positions = Vectors.support(scores);
      columns = pool.select(positions);
    }
    if (2 * columns.work() > pool.work()) {
      updateAll();
    } else {
      double[] part = Interleaved.of(columns.transposeTimes(objective.duals()));
      Interleaved.scatter(part, positions, support.width(), z);
      Vectors.scatter(objective.scores(part, positions), positions, scores);
      coversPool = false;
    }
  }

  /** By how much the strongest column outside the support exceeds lambda; 0 if none does. */
  double violation(double lambda) {
    double largest = lambda;
    for (double score : unchosenScores()) {
      largest = score > largest ? score : largest;
    }
    return largest - lambda;
  }

  /** The positions of the columns with scores above a level, the most promising first. */
  int[] entering(double level) {
    int[] best = Ranking.above(level, unchosenScores());
    best = Arrays.copyOf(best, Math.min(best.length, FEWEST_ENTERING + support.size() / 4));
    int[] found = coversPool ? best : Arrays.stream(best).map(i -> positions[i]).toArray();
    return objective.prefersOneOfAlike() ? withoutAlike(found) : found;
  }

  /**
   * By position in the pool where that is covered, and otherwise by position in the working set.
   */
  private double[] unchosenScores() {
    double[] chosen = Vectors.gather(scores, support.positions());
    for (int j : support.positions()) {
      scores[j] = 0;
    }
    double[] unchosen = coversPool ? scores.clone() : Vectors.gather(scores, positions);
    Vectors.scatter(chosen, support.positions(), scores);
    return unchosen;
  }

  private int[] withoutAlike(int[] candidates) {
    if (candidates.length < 2) {
      return candidates;
    }
    double[][] gram = GramFactor.lowerGram(pool.select(candidates), 0, candidates.length);
    int[] kept = new int[candidates.length];
    int count = 0;
    for (int i = 0; i < candidates.length; i++) {
      boolean alike = false;
      for (int k = 0; k < count && !alike; k++) {
        double product = gram[i][kept[k]];
        alike = product * product > ALIKE * ALIKE * gram[i][i] * gram[kept[k]][kept[k]];
      }
      if (!alike) {
        kept[count++] = i;
      }
    }
    return Arrays.stream(kept, 0, count).map(i -> candidates[i]).toArray();
  }
}

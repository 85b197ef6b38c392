package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import sparksmop.internal.linalg.GramFactor;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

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

  private final LassoProblem problem;
  private double[] z;
  private int[] positions = {};
  private ThinMatrix columns;
  private boolean coversPool = true;

  WorkingSet(LassoProblem problem, double[] correlations) {
    this.problem = problem;
    z = correlations.clone();
    columns = problem.pool();
  }

  /** By position in the pool; out of date beyond the working set, unless it {@link #coversPool}. */
  double[] correlations() {
    return z;
  }

  boolean coversPool() {
    return coversPool;
  }

  void updateAll(double[] y) {
    z = problem.pool().transposeTimes(y);
    coversPool = true;
  }

  /** After a step that took lambda from one value to another. */
  void update(double[] y, double from, double to, int[] support) {
    if (coversPool) {
      double level = to - Math.max(MARGIN * (from - to), LEAST_MARGIN * to);
      double[] watched = new double[z.length];
      for (int j = 0; j < z.length; j++) {
        watched[j] = problem.score(z[j]) > level ? 1 : 0;
      }
      for (int j : support) {
        watched[j] = 1;
      }
      positions = Vectors.support(watched);
      columns = problem.pool().select(positions);
    }
    if (2 * columns.work() > problem.pool().work()) {
      updateAll(y);
    } else {
      Vectors.scatter(columns.transposeTimes(y), positions, z);
      coversPool = false;
    }
  }

  /** By how much the strongest column outside the support exceeds lambda; 0 if none does. */
  double violation(double lambda, int[] support) {
    double largest = 0;
    for (double violation : violations(lambda, support)) {
      largest = violation > largest ? violation : largest;
    }
    return largest;
  }

  /** The positions of the columns that should enter the support, the most promising first. */
  int[] entering(double lambda, int[] support) {
    double[] violations = violations(lambda, support);
    int[] best = Ranking.above(problem.accuracy() * lambda / 2, violations);
    best = Arrays.copyOf(best, Math.min(best.length, FEWEST_ENTERING + support.length / 4));
    return withoutAlike(coversPool ? best : Arrays.stream(best).map(i -> positions[i]).toArray());
  }

  /**
   * By position in the pool where that is covered, and otherwise by position in the working set.
   */
  private double[] violations(double lambda, int[] support) {
    double[] chosen = Vectors.gather(z, support);
    for (int j : support) {
      z[j] = 0;
    }
    double[] violations = coversPool ? z.clone() : Vectors.gather(z, positions);
    Vectors.scatter(chosen, support, z);
    for (int i = 0; i < violations.length; i++) {
      violations[i] = problem.score(violations[i]) - lambda;
    }
    return violations;
  }

  private int[] withoutAlike(int[] candidates) {
    if (candidates.length < 2) {
      return candidates;
    }
    double[][] gram = GramFactor.lowerGram(problem.pool().select(candidates), 0);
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

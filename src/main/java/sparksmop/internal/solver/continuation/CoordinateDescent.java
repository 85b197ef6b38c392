package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PackedColumns;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.solver.continuation.FaceNewton.Outcome;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;

/**
 * Finds a lasso's face and its optimum together, by {@link ConjugateSweeps}. On thousands of short
 * sparse columns, where a factor costs too much, that takes half the time of Newton's method.
 * Lambda is corrected as the sweeps converge, by the elasticity d log φ / d log lambda.
 */
final class CoordinateDescent {
  /** Sweeps win once a factor has this many entries for each multiply-add of a product. */
  private static final double FACTOR_ENTRIES = 2;

  /** An eigenvalue of the correlation matrix above which sweeps are slow. */
  private static final double SHARED_DIRECTION = 30;

  /** Ten times what a nearly saturated model of ten thousand short columns takes. */
  private static final int MOST_ITERATIONS = 3_000;

  /** The error at which the first columns to sweep, a mere guess, are chosen anew. */
  private static final double ROUGH = 1e-2;

  /** Columns within this share of lambda are swept. */
  private static final double MARGIN = 0.025;

  /** Lambda is corrected whenever the error has shrunk by this factor. */
  private static final double PROGRESS = 30;

  private final Pool pool;
  private final WorkingSet set;
  private final double[] y;
  private final LambdaSearch search;
  private final double accuracy;
  private double elasticity;
  private int iterationsLeft;

  /** log(φ / rho) at the last correction of lambda, and the lambda before it. */
  private double lastMismatch = Double.NaN;

  private double lastLambda = Double.NaN;

  /** Writes to the working set and to its residual y. */
  CoordinateDescent(Pool pool, WorkingSet set, double[] y, LambdaSearch search, double accuracy) {
    this.pool = pool;
    this.set = set;
    this.y = y;
    this.search = search;
    this.accuracy = accuracy;
  }

  /** On a path many points share the cost of a factor. A single solve must repay it alone. */
  static boolean suits(Point start, Pool pool, boolean forPath) {
    int chosen = start.chosen().size();
    if (!(pool.gauge() instanceof L1)
        || pool.problem().loss() instanceof CurvedLoss
        || chosen == 0) {
      return false;
    }
    return chosen / 2.0 * chosen > FACTOR_ENTRIES * (start.work() + pool.problem().rows())
        || (!forPath && !areCorrelated(pool.problem().matrix(start.chosen())));
  }

  /**
   * Whether the columns, at length 1, add up to far more than unrelated ones would, as counts do
   * without an intercept; or are genotypes, which are linked. Each coefficient's move then disturbs
   * others.
   */
  private static boolean areCorrelated(ThinMatrix chosen) {
    if (chosen.isMostlyCoded()) {
      return true;
    }
    double[] sum =
        chosen.times(
            Arrays.stream(chosen.squaredNorms()).map(norm -> 1 / Math.sqrt(norm)).toArray());
    return Vectors.dot(sum, sum) > SHARED_DIRECTION * chosen.size();
  }

  /**
   * The sweeps allowed before Newton's method takes over: about twice the cost of building and
   * factoring the Gram matrix.
   */
  static int iterationsWorthAFactor(Point start) {
    double chosen = start.chosen().size();
    return (int)
        Math.min(MOST_ITERATIONS, 30 + chosen / 15 + Math.pow(chosen, 3) / (20 * start.work()));
  }

  /** Even where it fails, it leaves coefficients, their residual and their correlations. */
  Outcome run(int mostIterations) {
    double first = search.lambda();
    double[] x = set.x();
    double slope = first * Vectors.dot(set.drift(), set.z()) / Vectors.dot(y, y);
    elasticity = slope > 0 && slope < 1 ? slope : 1;
    correctLambda(first, 0);
    System.arraycopy(set.predicted(first - search.lambda()), 0, x, 0, x.length);
    iterationsLeft = mostIterations;
    PackedColumns all = PackedColumns.of(set.matrix());
    measure(all);
    for (boolean rough = true; iterationsLeft > 0 && !pool.problem().budget().expired(); ) {
      double from = search.lambda();
      double[] scores = set.gauge().scores(set.z());
      sweep(all.select(j -> x[j] != 0 || scores[j] > from * (1 - MARGIN)), rough);
      measure(all);
      boolean solved = isSolved(x, set.z());
      if (solved || search.lambda() <= first * LambdaSearch.LONGEST_STEP) {
        return solved ? Outcome.MET : Outcome.MOVED;
      }
      if (rough) {
        correctLambda(from, ROUGH);
      }
      rough = Math.abs(search.lambda() / from - 1) > MARGIN;
    }
    return Outcome.FAILED;
  }

  /** Computes the residual afresh, as the sweeps' updates carry rounding, and its correlations. */
  private void measure(PackedColumns all) {
    System.arraycopy(
        set.matrix().subtractFrom(pool.problem().emptyDual(), set.x()), 0, y, 0, y.length);
    pool.problem().confine(y);
    System.arraycopy(all.transposeTimes(y), 0, set.z(), 0, set.z().length);
  }

  /** Sweeps until it is done with these columns, or lambda has moved too far for them. */
  private void sweep(PackedColumns columns, boolean rough) {
    double[] x = Vectors.gather(set.x(), columns.positions());
    ConjugateSweeps sweeps =
        new ConjugateSweeps(columns, set.gauge().scoring().nonNegative(), x, y);
    double from = search.lambda();
    // On the way to a distant goal, the next step of lambda will disturb far more than this.
    double enough = Math.max(rough ? Math.max(ROUGH, lastStep() / 4) : 0, accuracy);
    double correctedAt = ROUGH;
    while (iterationsLeft-- > 0
        && !pool.problem().budget().expired()
        && Math.abs(search.lambda() / from - 1) <= MARGIN) {
      double error = sweeps.iterate(search.lambda());
      // A sweep meets each error before the later columns move, so the true ones may be larger.
      if (error <= enough && (rough || isSolved(x, columns.correlations(y)))) {
        break;
      }
      // Each change of lambda disturbs the conjugate directions, so it waits for real progress.
      if (!rough
          && (error < correctedAt / PROGRESS || (error <= enough && iterationsLeft % 4 == 0))) {
        correctLambda(from, correctedAt);
        correctedAt = Math.max(error, lastStep());
      }
    }
    Vectors.scatter(x, columns.positions(), set.x());
  }

  private double lastStep() {
    return Math.abs(search.lambda() / lastLambda - 1);
  }

  /** The last mismatch was measured with errors of about the given size. */
  private void correctLambda(double from, double lastError) {
    double lambda = search.lambda();
    double mismatch = search.mismatch(Vectors.norm(y));
    double slope = (mismatch - lastMismatch) / Math.log(lambda / lastLambda);
    // A correction that did little, or overshot, shows that the elasticity was wrong.
    if (Math.abs(mismatch) > Math.abs(lastMismatch) / 4
        && Math.abs(lastMismatch) > lastError * elasticity / 2
        && slope > 0) {
      elasticity = Math.min(1, Math.max(elasticity / 2, Math.min(2 * elasticity, slope)));
    }
    lastMismatch = mismatch;
    lastLambda = lambda;
    search.moveTo(search.withinAStep(lambda * Math.exp(-mismatch / elasticity), from));
  }

  /**
   * The polar's excess over lambda and the shortfall in xᵀz add up to the relative gap, which may
   * be twice the accuracy.
   */
  private boolean isSolved(double[] x, double[] z) {
    double lambda = search.lambda();
    double excess = Math.max(0, set.gauge().polar(z) - lambda);
    double penalty = Vectors.sumOfMagnitudes(x);
    double shortfall = penalty > 0 ? lambda - Vectors.dot(x, z) / penalty : 0;
    return excess + Math.abs(shortfall) <= 2 * accuracy * lambda
        && search.isMet(Vectors.norm(y), penalty, accuracy);
  }
}

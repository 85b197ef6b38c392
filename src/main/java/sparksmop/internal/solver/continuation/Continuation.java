package sparksmop.internal.solver.continuation;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.model.Method;
import sparksmop.internal.solver.continuation.FaceNewton.Outcome;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.pool.Violators;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver;
import sparksmop.internal.solver.sieve.PoolSolver.Effort;
import sparksmop.internal.solver.sieve.PoolSolver.End;
import sparksmop.internal.solver.sieve.PoolSolver.Reached;

/**
 * Meets a rho or a lambda from a solution nearby, or ends stalled. It runs {@link FaceNewton} on
 * the chosen columns and those likely to enter, and again until no other column of the pool would.
 */
public final class Continuation implements PoolSolver {
  /** On an incomplete pool lambda falls by at most this factor in a round, or the pool overfits. */
  private static final double DESCENT = 3;

  /** The same where the pool is complete; a rho that is still not met may be out of reach. */
  private static final double COMPLETE_DESCENT = 1e3;

  /** A residual at this cosine to every column may be the shortest, which only SMOP can prove. */
  private static final double NEARLY_ORTHOGONAL = 1e-3;

  /** Columns within this share of lambda are always watched. */
  private static final double LEAST_MARGIN = 0.04;

  /** Two solutions whose lambdas differ by a smaller share say little of the drift. */
  private static final double DISTINCT = 0.005;

  /**
   * A solve to this accuracy or a looser one, as in a fold, takes rough products in every
   * iteration.
   */
  private static final double ROUGH_ACCURACY = 1e-4;

  /**
   * With fewer chosen columns, a path's point is solved to at least this accuracy. That costs
   * little, and a single column that enters late would show in a fold's error.
   */
  private static final int FEW_CHOSEN = 300;

  private static final double ACCURACY_OF_FEW = 2.5e-4;

  private final Pool pool;
  private final boolean forPath;

  /** The last solution, its fit, its chosen columns' drift, and the factor by which lambda fell. */
  private record Last(Point point, LocalFit fit, double[] drift, double fall, boolean rough) {}

  private @Nullable Last last;

  /** Whether sweeps have cost more than a factor would, the sign of poor conditioning. */
  private boolean sweepsFailed;

  public Continuation(Pool pool, boolean forPath) {
    this.pool = pool;
    this.forPath = forPath;
  }

  /** Whether the goal is a rho or a lambda that the empty model does not meet. */
  public boolean canMeet(Goal goal) {
    Point zero = Point.zero(pool.lambdaMax(), pool);
    boolean plain =
        goal instanceof Goal.Penalised || (goal instanceof Goal.Constrained && !goal.isRelaxed());
    return plain && zero.lambda() > 0 && goal.mismatch(zero) > 0;
  }

  @Override
  public Reached solve(Goal goal, Point given, Effort effort) {
    Point start = given.orEmpty(pool.lambdaMax(), pool);
    double descent = pool.isComplete() ? COMPLETE_DESCENT : Math.min(effort.descent(), DESCENT);
    double lowest = start.lambda() / descent;
    LambdaSearch search =
        goal instanceof Goal.Penalised penalised
            ? new LambdaSearch(start.lambda(), 0, Math.max(penalised.multiplier(), lowest))
            : new LambdaSearch(start.lambda(), goal.longestResidual(), lowest);
    double loosest = forPath && start.chosen().size() < FEW_CHOSEN ? ACCURACY_OF_FEW : 1;
    Point point = reach(search, Math.min(loosest, effort.accuracy()), start);
    if (point == null) {
      return new Reached(given, End.STALLED, Method.CONTINUATION);
    }
    pool.problem().budget().countRootStep();
    return new Reached(point, end(goal, point, effort.accuracy()), Method.CONTINUATION);
  }

  /** Null if the method did not get there. */
  private @Nullable Point reach(LambdaSearch search, double accuracy, Point start) {
    double[] x = pool.spread(start.chosen(), start.values());
    Last before = last;
    last = null;
    boolean rough = accuracy >= ROUGH_ACCURACY && pool.matrix().hasRoughProducts();
    // A fit that rough products have moved is too far off for a finer solve.
    boolean goesOn = before != null && before.point.equals(start) && (rough || !before.rough);
    LocalFit fit =
        before != null && goesOn ? before.fit.copy() : LocalFit.at(x, start.freeShift(), pool);
    double[] z =
        goesOn ? pool.correlations(start.dual()) : pool.matrix().transposeTimes(fit.dual());
    double[] drift =
        before == null ? new double[x.length] : pool.spread(before.point.chosen(), before.drift);
    double fall =
        before != null && search.seeksRho() ? before.fall : search.lowest() / start.lambda();
    FaceNewton newton = new FaceNewton(pool, fit, search, accuracy);
    boolean suitsSweeps = CoordinateDescent.suits(start, pool, forPath);

    long mostChosen = 2L * start.chosen().size();
    while (true) {
      double from = search.lambda();
      boolean sweeping = suitsSweeps && !sweepsFailed;
      // A single solve starts far off, and sweeps would converge before a missing column showed.
      double expectedFall = sweeping && !forPath ? 0 : fall;
      int[] positions = watched(x, z, from * pool.gauge().entryLevel(mostChosen), expectedFall);
      WorkingSet set =
          new WorkingSet(
              rough ? pool.matrix().select(positions).rough() : pool.matrix().select(positions),
              pool.gauge().on(pool.ids(positions)),
              Vectors.gather(x, positions),
              Vectors.gather(z, positions),
              Vectors.gather(drift, positions));
      Outcome outcome = Outcome.FAILED;
      if (sweeping) {
        CoordinateDescent sweeps = new CoordinateDescent(pool, set, fit.dual(), search, accuracy);
        outcome = sweeps.run(CoordinateDescent.iterationsWorthAFactor(start));
        sweepsFailed = outcome == Outcome.FAILED;
      }
      outcome = outcome == Outcome.FAILED ? newton.run(set) : outcome;
      if (outcome == Outcome.FAILED) {
        return null;
      }
      double fallen = from - search.lambda();
      if (fallen > DISTINCT * from) {
        double[] moved = Vectors.plus(set.x(), -1, Vectors.gather(x, positions));
        Vectors.scatter(Vectors.scaled(1 / fallen, moved), positions, drift);
      }
      Vectors.scatter(set.x(), positions, x);
      z =
          outcome == Outcome.MET && !rough
              ? correlations(fit, positions, set.z())
              : pool.matrix().transposeTimes(fit.dual());
      double lambda = search.lambda();
      if (outcome == Outcome.MET
          && !hasViolators(x, z, set, positions, lambda * (1 + accuracy / 2))) {
        Point point = Point.of(lambda, x, fit.freeShift(), pool.dual(fit.dual(), z), pool);
        double[] ofChosen = Vectors.gather(drift, Vectors.support(x));
        last = new Last(point, fit, ofChosen, lambda / start.lambda(), rough);
        return point;
      }
      fall = outcome == Outcome.MET ? 1 : search.lowest() / lambda;
      // Under SLOPE, many columns can violate together though each alone is below the threshold.
      mostChosen = outcome == Outcome.MET ? Math.min(pool.size(), 2 * mostChosen + 2) : mostChosen;
      mostChosen = Math.max(mostChosen, 2L * Vectors.support(x).length);
    }
  }

  /** The whole pool's correlations, of which those at some positions are known. */
  private double[] correlations(LocalFit fit, int[] positions, double[] known) {
    double[] z = Vectors.filled(pool.size(), 1);
    Vectors.scatter(new double[positions.length], positions, z);
    int[] others = Vectors.support(z);
    Vectors.scatter(known, positions, z);
    Vectors.scatter(pool.matrix().select(others).transposeTimes(fit.dual()), others, z);
    return z;
  }

  /**
   * The positions of the units that are chosen, or may enter while lambda falls by a factor. By the
   * strong rule, a correlation seldom moves by more than lambda does.
   */
  private int[] watched(double[] x, double[] z, double threshold, double fall) {
    double step = 1 - Math.max(LambdaSearch.LONGEST_STEP, Math.min(1, fall));
    double level = threshold * (1 - step - Math.max(step, LEAST_MARGIN));
    double[] scores = pool.gauge().scores(z);
    boolean[] marked = new boolean[x.length];
    for (int j = 0; j < x.length; j++) {
      marked[j] = x[j] != 0 || scores[j] > level;
    }
    return Violators.wholeUnits(pool, marked);
  }

  private boolean hasViolators(
      double[] x, double[] z, WorkingSet set, int[] positions, double level) {
    double watched = set.gauge().tangentAt(set.x()).polar(Vectors.gather(z, positions));
    return pool.gauge().tangentAt(x).polar(z) > Math.max(level, watched * (1 + LocalFit.ROUNDING));
  }

  private End end(Goal goal, Point point, double accuracy) {
    if (goal.mismatch(point) > accuracy) {
      boolean lacksColumns =
          !pool.isComplete() && point.dual().largestCosine(pool) > NEARLY_ORTHOGONAL;
      return lacksColumns ? End.DESCENDING : End.STALLED;
    }
    Certificate certificate = Certificate.of(goal, point, pool, point.polarAtBest(pool), accuracy);
    return certificate.holds(ErrorBudget.acceptedGap(accuracy)) ? End.MET : End.STALLED;
  }
}

package sparksmop.internal.solver.continuation;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.SystemSequence;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.continuation.FaceNewton.Outcome;
import sparksmop.internal.solver.continuation.FaceNewton.WorkingSet;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.pool.Violators;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Goes from one penalised solution on the pool to another. It runs {@link FaceNewton} on the chosen
 * columns and those likely to enter, and again until no other column of the pool would.
 */
final class Continuation {
  /**
   * The strong rule: a correlation seldom moves by more than lambda does, and here by twice that.
   */
  private static final double MARGIN = 2;

  /** Columns within this share of lambda are always watched. */
  private static final double LEAST_MARGIN = 0.04;

  private final Pool pool;
  private final SystemSequence systems;

  /**
   * The last solution, with its loss, the drift of its chosen columns and the fall of lambda to it.
   */
  private record Last(Point point, LocalFit fit, double[] drift, double fall) {}

  private @Nullable Last last;

  Continuation(Pool pool) {
    this.pool = pool;
    systems = SystemSequence.of(pool.matrix().labels(), pool.problem().budget().factorBytes());
  }

  /**
   * The solution that the aim asks for; null if this method did not get there.
   *
   * @param accuracy by what share a correlation may miss its optimality condition
   */
  @Nullable Point reach(Aim aim, double accuracy, Point start) {
    double[] x = pool.spread(start.chosen(), start.values());
    Last before = last;
    last = null;
    boolean goesOn = before != null && before.point.equals(start);
    LocalFit fit = before != null && goesOn ? before.fit.copy() : fitAt(x);
    double[] z =
        goesOn ? pool.correlations(start.dual()) : pool.matrix().transposeTimes(fit.dual());
    double[] drift =
        before == null ? new double[x.length] : pool.spread(before.point.chosen(), before.drift);
    double fall =
        aim.isLambda() || before == null ? aim.lowestLambda() / start.lambda() : before.fall;
    FaceNewton newton = new FaceNewton(pool, systems, fit, start.lambda(), aim, accuracy);
    while (true) {
      int[] positions =
          watched(x, z, newton.lambda(), Math.max(FaceNewton.LONGEST_STEP, Math.min(1, fall)));
      WorkingSet set =
          new WorkingSet(
              pool.matrix().select(positions),
              pool.gauge().on(pool.ids(positions)),
              Vectors.gather(x, positions),
              Vectors.gather(z, positions),
              Vectors.gather(drift, positions));
      Outcome outcome = newton.run(set);
      if (outcome == Outcome.FAILED) {
        return null;
      }
      Vectors.scatter(set.x(), positions, x);
      Vectors.scatter(set.drift(), positions, drift);
      boolean whole = positions.length == x.length;
      z = whole && outcome == Outcome.MET ? set.z() : pool.matrix().transposeTimes(fit.dual());
      if (outcome == Outcome.MET
          && (whole || !hasViolators(x, z, set, newton.lambda() * (1 + accuracy / 2)))) {
        Point point = Point.of(newton.lambda(), x, pool.dual(fit.dual(), z), pool);
        last =
            new Last(
                point,
                fit,
                Vectors.gather(drift, Vectors.support(x)),
                point.lambda() / start.lambda());
        return point;
      }
      fall = outcome == Outcome.MET ? 1 : aim.lowestLambda() / newton.lambda();
    }
  }

  private LocalFit fitAt(double[] x) {
    ScaledProblem problem = pool.problem();
    ThinMatrix matrix = pool.matrix();
    if (problem.loss() instanceof CurvedLoss curved) {
      return new CurvedFit(curved, problem.space(), matrix.removed(), matrix.times(x));
    }
    double[] residual = matrix.subtractFrom(problem.labels(), x);
    problem.confine(residual);
    return new LocalFit.Squared(residual, problem.space());
  }

  /** The positions of the units that are chosen, or may enter while lambda falls by a factor. */
  private int[] watched(double[] x, double[] z, double lambda, double fall) {
    Gauge gauge = pool.gauge();
    double level =
        lambda
            * (fall - Math.max(MARGIN * (1 - fall), LEAST_MARGIN))
            * gauge.entryLevel(2L * Vectors.support(x).length);
    double[] scores = gauge.scores(z);
    boolean[] marked = new boolean[x.length];
    for (int j = 0; j < x.length; j++) {
      marked[j] = x[j] != 0 || scores[j] > level;
    }
    return Violators.wholeUnits(pool, marked);
  }

  private boolean hasViolators(double[] x, double[] z, WorkingSet set, double level) {
    double watched = set.gauge().tangentAt(set.x()).polar(set.z());
    return pool.gauge().tangentAt(x).polar(z) > Math.max(level, watched * (1 + LocalFit.ROUNDING));
  }
}

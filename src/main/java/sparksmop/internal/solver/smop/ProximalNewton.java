package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.newton.QuadraticModel;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.pool.Violators;
import sparksmop.internal.solver.problem.Budget;

/**
 * The proximal Newton method of Lee, Sun and Saunders (2014) for deviance/2 + λp(x) on the pool:
 *
 * <pre>
 * repeat
 *   choose a working set, as Algorithm 6.1 does
 *   minimise the {@link QuadraticModel} of the loss plus λp(x) on it
 *   move towards that minimiser as far as the true objective falls
 * </pre>
 *
 * <p>The dual vector is the residual that the model predicts. It meets the optimality conditions as
 * closely as the subproblem was solved, and its distance from the true residual costs the duality
 * gap only its square.
 */
public final class ProximalNewton implements ValueFunction {
  /** Separable rows gain about a unit of log-odds a step, and rounding ends that near 40. */
  private static final int MOST_STEPS = 100;

  /** Curvatures are renewed once a step's model error is this share of the step. */
  private static final double STALE = 0.3;

  /** A subproblem solved less closely than this may not give a direction of descent. */
  private static final double LOOSEST = 0.01;

  /** Relative changes below this are rounding. */
  private static final double ROUNDING = 1e-13;

  /**
   * Without a penalty, steps beyond this gap would follow rounding where some rows are separated.
   */
  private static final double UNPENALISED_GAP = 1e-9;

  /** The active-set method adds few columns at a time, so larger models stay with SSNAL. */
  private static final int MOST_FOR_ACTIVE_SET = 500;

  /** After so many subproblems that could not be solved, further steps would only crawl. */
  private static final int MOST_FAILURES = 10;

  private final Pool pool;
  private final CurvedLoss loss;
  private final Budget budget;
  private final Ssnal ssnal;
  private @Nullable QuadraticModel model;
  private double[] x = {};
  private double[] predictor = {};
  private double value;
  private Dual dual;
  private boolean residualMatters;

  /** The subproblems at this lambda that could not be solved. */
  private int failures;

  /**
   * What a step did, in the model's lengths.
   *
   * @param whole whether it went all the way to the model's minimiser
   * @param size of the change in the residuals that the model predicted
   * @param modelError the distance of the predicted residuals from the true ones
   * @param scale the length of the residuals
   */
  private record Step(boolean whole, double size, double modelError, double scale) {}

  public ProximalNewton(Pool pool, CurvedLoss loss) {
    this.pool = pool;
    this.loss = loss;
    budget = pool.problem().budget();
    ssnal = new Ssnal(pool.system(), budget);
    dual = pool.emptyDual();
  }

  @Override
  public void startFrom(Point point, boolean residualMatters) {
    this.residualMatters = residualMatters;
    x = pool.spread(point.chosen(), point.values());
    predictor = loss.predictor(pool.matrix().times(x));
    value = loss.value(predictor);
    dual = point.dual();
  }

  @Override
  public Point at(double lambda, DoubleUnaryOperator accuracy) {
    Subproblem whole =
        new Subproblem(pool.matrix(), pool.problem().emptyDual(), pool.gauge(), lambda);
    failures = 0;
    for (int count = 0; count < MOST_STEPS && !hasStalled() && !budget.expired(); count++) {
      double allowed = Math.min(LOOSEST, accuracy.applyAsDouble(Math.sqrt(2 * value)));
      Step step =
          step(Violators.withSupport(pool, x, pool.correlations(dual)), lambda, allowed / 2);
      double error = whole.optimalityError(new Iterate(x, dual.vector(), pool.correlations(dual)));
      allowed = accuracy.applyAsDouble(Math.sqrt(2 * value));
      boolean close =
          step.modelError * step.modelError <= allowed * lambda * pool.gauge().value(x)
              && (!residualMatters || step.modelError <= allowed * step.scale);
      if ((step.whole && close && error <= allowed && loss.hasTangent(dual.vector()))
          || step.size <= ROUNDING * step.scale) {
        break;
      }
    }
    return Point.of(lambda, x, dual, pool);
  }

  @Override
  public boolean hasStalled() {
    return failures == MOST_FAILURES;
  }

  /** The least deviance on the pool, or a residual norm below enough. */
  public Point unpenalised(Point start, double enough) {
    startFrom(start, true);
    int[] all = IntStream.range(0, pool.size()).toArray();
    for (int count = 0;
        count < MOST_STEPS && 2 * value >= enough * enough && !budget.expired();
        count++) {
      model = null;
      step(all, 0, 0);
      if (loss.leastNorm(dual.vector()) >= (1 - UNPENALISED_GAP) * Math.sqrt(2 * value)) {
        break;
      }
    }
    return Point.of(0, x, dual, pool);
  }

  private Step step(int[] positions, double lambda, double accuracy) {
    double[] residuals = loss.residuals(predictor);
    QuadraticModel used =
        model == null
            ? new QuadraticModel(pool.problem().space(), loss, predictor, residuals)
            : model;
    Iterate solved = minimise(used, residuals, positions, lambda, accuracy);
    double[] next = new double[x.length];
    Vectors.scatter(solved.x, positions, next);
    boolean whole =
        moveTowards(
            next,
            used.change(residuals, pool.matrix().times(Vectors.plus(next, -1, x))),
            lambda,
            accuracy);

    double[] predicted = used.predicted(solved.y);
    double[] y = used.dual(solved.y);
    dual = new Dual(y);
    double size = used.length(Vectors.plus(predicted, -1, residuals));
    double modelError = used.length(Vectors.plus(predicted, -1, loss.residuals(predictor)));
    model = whole && modelError <= STALE * size && loss.hasTangent(y) ? used : null;
    return new Step(whole, size, modelError, used.length(predicted));
  }

  private Iterate minimise(
      QuadraticModel used, double[] residuals, int[] positions, double lambda, double accuracy) {
    long denseBytes = (long) Double.BYTES * residuals.length * positions.length;
    if (!used.isDiagonal() && denseBytes > budget.spareColumnBytes()) {
      throw budget.tooLarge(
          positions.length + " dense columns of " + residuals.length + " rows", denseBytes);
    }
    ThinMatrix matrix = used.images(pool.matrix().select(positions));
    double[] start = Vectors.gather(x, positions);
    double[] y = used.target(residuals);
    double[] labels = Vectors.plus(y, 1, matrix.times(start));
    Gauge gauge = pool.gauge().on(pool.ids(positions));
    if (lambda == 0) {
      return LeastSquares.solve(
          matrix, labels, start, gauge.scoring().nonNegative(), 0, pool.system(), budget);
    }
    Subproblem problem = new Subproblem(matrix, labels, gauge, lambda);
    Iterate iterate = new Iterate(start, y, matrix.transposeTimes(y));
    boolean solved =
        !isNearbyLasso(gauge, start) && ssnal.solve(problem, iterate, norm -> accuracy);
    if (!solved && gauge.isPolyhedral()) {
      solved = new ActiveSet(problem, iterate.x, pool.system(), budget).solve(iterate, accuracy);
    }
    failures += solved ? 0 : 1;
    return iterate;
  }

  /** From such a start the active-set method takes a third of the Newton steps that SSNAL does. */
  private static boolean isNearbyLasso(Gauge gauge, double[] start) {
    int chosen = Vectors.support(start).length;
    return gauge.isSeparable() && chosen > 0 && chosen <= MOST_FOR_ACTIVE_SET;
  }

  /** Halves the move until the objective rises by no more than the subproblem's error explains. */
  private boolean moveTowards(double[] next, double[] change, double lambda, double accuracy) {
    double penalty = lambda * pool.gauge().value(x);
    double highest = (value + penalty) * (1 + ROUNDING) + accuracy * penalty;
    for (double length = 1; length > ROUNDING; length /= 2) {
      double[] trial = length == 1 ? next : Vectors.plus(x, length, Vectors.plus(next, -1, x));
      double[] trialPredictor = Vectors.plus(predictor, length, change);
      double trialValue = loss.value(trialPredictor);
      if (trialValue + lambda * pool.gauge().value(trial) <= highest) {
        x = trial;
        predictor = trialPredictor;
        value = trialValue;
        return length == 1;
      }
    }
    return false;
  }
}

package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.Evaluation;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.newton.QuadraticModel;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.pool.Violators;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.proof.Feasibility;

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
  private static final double UNPENALISED_GAP = Feasibility.AGREEMENT / 4;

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
  private Evaluation at = new Evaluation(x, 0, x);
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
    at = loss.best(pool.matrix().times(x), point.freeShift());
    dual = point.dual();
  }

  @Override
  public Point at(double lambda, DoubleUnaryOperator accuracy) {
    Subproblem whole =
        new Subproblem(pool.matrix(), pool.problem().emptyDual(), pool.gauge(), lambda);
    failures = 0;
    for (int count = 0; count < MOST_STEPS && !hasStalled() && !budget.expired(); count++) {
      double allowed = Math.min(LOOSEST, accuracy.applyAsDouble(at.norm()));
      Step step =
          step(Violators.withSupport(pool, x, pool.correlations(dual)), lambda, allowed / 2);
      double error = whole.optimalityError(new Iterate(x, dual.vector(), pool.correlations(dual)));
      allowed = accuracy.applyAsDouble(at.norm());
      boolean close =
          step.modelError * step.modelError <= allowed * lambda * pool.gauge().value(x)
              && (!residualMatters || step.modelError <= allowed * step.scale);
      if ((step.whole && close && error <= allowed && loss.hasTangent(dual.vector()))
          || step.size <= ROUNDING * step.scale) {
        break;
      }
    }
    return point(lambda);
  }

  @Override
  public boolean hasStalled() {
    return failures == MOST_FAILURES;
  }

  /** The least deviance on the pool, or a residual norm below enough. */
  public Point unpenalised(Point start, double enough) {
    startFrom(start, true);
    int[] all = IntStream.range(0, pool.size()).toArray();
    for (int count = 0; count < MOST_STEPS && at.norm() >= enough && !budget.expired(); count++) {
      model = null;
      step(all, 0, 0);
      if (loss.leastNorm(dual.vector()) >= (1 - UNPENALISED_GAP) * at.norm()
          && dual.largestCosine(pool) <= Rounding.ORTHOGONAL) {
        break;
      }
    }
    return point(0);
  }

  /**
   * Keeps the free coefficients. With nearly separated rows, Newton's method may not find them
   * again from the empty model's.
   */
  private Point point(double lambda) {
    return Point.of(lambda, x, loss.freeShift(at), dual, pool);
  }

  private Step step(int[] positions, double lambda, double accuracy) {
    WeightedSpace space = pool.problem().space();
    double[] before = space.weighted(at.residuals());
    QuadraticModel used =
        model == null ? new QuadraticModel(space, loss, at.predictor(), at.residuals()) : model;
    Iterate solved = minimise(used, used.workingResidual(before), positions, lambda, accuracy);
    double[] next = new double[x.length];
    Vectors.scatter(solved.x, positions, next);
    boolean whole =
        moveTowards(
            next,
            used.change(used.freeStep(before), pool.matrix().times(Vectors.plus(next, -1, x))),
            lambda,
            accuracy);

    double[] predicted = used.predicted(solved.y);
    double[] y = predicted.clone();
    space.confine(y);
    dual = new Dual(y);
    double size = used.length(Vectors.plus(predicted, -1, before));
    double modelError = used.length(Vectors.plus(predicted, -1, space.weighted(at.residuals())));
    model = whole && modelError <= STALE * size && loss.hasTangent(y) ? used : null;
    return new Step(whole, size, modelError, used.length(predicted));
  }

  private Iterate minimise(
      QuadraticModel used, double[] y, int[] positions, double lambda, double accuracy) {
    long denseBytes = (long) Double.BYTES * y.length * positions.length;
    if (!used.isDiagonal() && denseBytes > budget.spareColumnBytes()) {
      throw budget.tooLarge(
          positions.length + " dense columns of " + y.length + " rows", denseBytes);
    }
    ThinMatrix matrix = used.images(pool.matrix().select(positions));
    double[] start = Vectors.gather(x, positions);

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
    double highest = (at.value() + penalty) * (1 + ROUNDING) + accuracy * penalty;
    for (double length = 1; length > ROUNDING; length /= 2) {
      double[] trial = length == 1 ? next : Vectors.plus(x, length, Vectors.plus(next, -1, x));
      Evaluation there = loss.evaluate(Vectors.plus(at.predictor(), length, change));
      if (there.value() + lambda * pool.gauge().value(trial) <= highest) {
        x = trial;
        at = there;
        return length == 1;
      }
    }
    return false;
  }
}

package sparksmop.internal.solver;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.PolyhedralGauge;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Solves the penalised problem on the pool at one lambda after another, by adaptive sieving (the
 * paper's Algorithm 6.1): solve on a few columns, add the worst violators, and repeat.
 */
final class ValueFunction implements Ssnal.Sieving {
  /** A working set has so many columns beside the chosen ones, and half as many again as those. */
  private static final int SPARE_COLUMNS = 100;

  /** So small a change of lambda rarely calls for a column outside the working set. */
  private static final double SMALL_CHANGE = 0.03;

  /** Only a solve this accurate can become the answer, and so is worth making basic. */
  private final double nearlyFinal;

  private final ScaledProblem design;
  private final Pool pool;
  private final Budget budget;
  private final FaceSystem system;
  private final Ssnal ssnal;

  private final Iterate state;
  private double lambda;

  /** The lambda at which the whole pool was last found to hold no violator; NaN if it did. */
  private double sievedAt = Double.NaN;

  private boolean sieving = true;

  ValueFunction(ScaledProblem design, Pool pool, double tolerance, Budget budget) {
    nearlyFinal = tolerance / 2;
    this.design = design;
    this.pool = pool;
    this.budget = budget;
    system = new FaceSystem(budget.factorBytes());
    ssnal = new Ssnal(system, budget);

    state = new Iterate(new double[0], design.labels(), new double[0]);
  }

  FaceSystem system() {
    return system;
  }

  /** Goes on from a point. Must be called after the pool has changed. */
  void startFrom(Point point) {
    lambda = point.lambda();
    state.x = pool.spread(point.chosen(), point.values());
    state.y = point.dual();
    state.z = pool.correlations(state.y);
    sievedAt =
        pool.gauge().polar(state.z) <= lambda * (1 + SMALL_CHANGE / 100) ? lambda : Double.NaN;
  }

  /**
   * The solution at a new lambda.
   *
   * @param accuracy the relative error allowed at a given residual norm
   */
  Point at(double newLambda, DoubleUnaryOperator accuracy) {
    budget.rootSteps++;
    // Scaled with lambda, y stays as feasible as it was and keeps the same columns active.
    state.y = Vectors.scaled(newLambda / lambda, state.y);
    state.z = Vectors.scaled(newLambda / lambda, state.z);
    lambda = newLambda;
    sieving = !(Math.abs(Math.log(lambda / sievedAt)) < SMALL_CHANGE);
    Subproblem problem = new Subproblem(pool.matrix(), design.labels(), pool.gauge(), lambda);
    boolean solved = ssnal.solve(problem, state, accuracy, this);
    if (pool.gauge() instanceof PolyhedralGauge polyhedral) {
      boolean tooMany =
          polyhedral.ignoresCopies() && Vectors.support(state.x).length > design.rows();
      double allowed = accuracy.applyAsDouble(Vectors.norm(state.y));
      if (!solved || (tooMany && allowed < nearlyFinal)) {
        ActiveSet finisher = new ActiveSet(problem, polyhedral, state.x, system, budget);
        if (tooMany) {
          finisher.thinTo(design.rows());
        }
        finisher.solve(state, Math.min(allowed, 1e-3));
        sieving = true;
        adopt(state.y);
      }
    }
    if (sieving) {
      state.z = pool.correlations(state.y);
      sievedAt = lambda;
    }
    return Point.of(lambda, state.x, state.y, design, pool);
  }

  /**
   * Whether the last solve looked at the whole pool, which one for a small change of lambda skips.
   */
  boolean hasSieved() {
    return sieving;
  }

  /** Makes up for that, and returns whether the columns left out were rightly so. */
  boolean confirm(double accuracy) {
    double before = pool.gauge().polar(state.z);
    state.z = pool.correlations(state.y);
    sieving = true;
    boolean holds = pool.gauge().polar(state.z) <= Math.max(before, lambda) * (1 + accuracy);
    sievedAt = holds ? lambda : Double.NaN;
    return holds;
  }

  /** The chosen columns and the best of the others. */
  @Override
  public int[] workingSet(Iterate iterate) {
    double[] scores = pool.gauge().scores(iterate.z);
    boolean[] working = new boolean[scores.length];
    int[] support = Vectors.support(iterate.x);
    for (int j : support) {
      working[j] = true;
      scores[j] = 0;
    }
    for (int j : Ranking.best(SPARE_COLUMNS + support.length / 2, scores)) {
      working[j] = true;
    }
    return pool.wholeUnits(working);
  }

  /** The working set keeps its own correlations, which new rounding would only unsettle. */
  @Override
  public void follow(Iterate part, int[] positions, Iterate whole) {
    adopt(part.y);
    whole.z = whole.z.clone();
    Vectors.scatter(part.z, positions, whole.z);
  }

  private void adopt(double[] y) {
    state.y = y.clone();
    design.confine(state.y);
    state.z = sieving ? pool.correlations(state.y) : state.z;
  }

  @Override
  public Gauge gaugeOn(int[] positions) {
    return pool.gauge().on(pool.ids(positions));
  }

  /** d log φ / d log λ at the last point, by the HS-Jacobian: φ² = ‖Pb‖² + λ²‖h‖² on its face. */
  double elasticity() {
    Gauge gauge = pool.gauge();
    ThinMatrix matrix = pool.matrix();
    Face face = gauge.face(state.x);
    if (face.size() == 0) {
      return Double.NaN;
    }
    double[] drift = system.solveOnFace(matrix, face, lambda, face.slopes(), 1e-6);
    return lambda * lambda * Vectors.dot(drift, face.slopes()) / Vectors.dot(state.y, state.y);
  }
}

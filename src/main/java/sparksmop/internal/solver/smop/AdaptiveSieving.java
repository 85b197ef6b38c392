package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.pool.Violators;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.ErrorBudget;

/**
 * The paper's Algorithm 6.1, within the pool. It minimises ½‖Wx − b‖² + λp(x) by repeating
 *
 * <pre>
 * I ← the support of x, and the columns with the largest scores of z = Wᵀy
 * (x, y) ← one outer step of SSNAL with x = 0 outside I
 * </pre>
 *
 * <p>until z/λ is a subgradient of p at x. Where SSNAL stalls on a polyhedral penalty, the
 * active-set method finishes.
 */
public final class AdaptiveSieving implements ValueFunction, WorkingSets {

  /** So small a change of lambda rarely calls for a column outside the working set. */
  private static final double SMALL_CHANGE = 0.03;

  /** Only a solve this accurate can become the answer, and so is worth making basic. */
  private final double nearlyFinal;

  private final ScaledProblem scaled;
  private final Pool pool;
  private final Budget budget;
  private final NewtonSystem system;
  private final Ssnal ssnal;

  private final Iterate state;
  private Dual dual;
  private double lambda;
  private boolean solved;

  /** The lambda at which the whole pool was last found to hold no violator; NaN if it did. */
  private double sievedAt = Double.NaN;

  /** Whether this solve looks at the whole pool, which one for a small change of lambda skips. */
  private boolean sieving = true;

  public AdaptiveSieving(Pool pool, ErrorBudget errors) {
    this.pool = pool;
    nearlyFinal = errors.nearlyFinal();
    scaled = pool.problem();
    budget = scaled.budget();
    system = pool.system();
    ssnal = new Ssnal(system, budget);
    dual = pool.emptyDual();
    state = new Iterate(new double[0], dual.vector(), new double[0]);
  }

  @Override
  public void startFrom(Point point, boolean residualMatters) {
    lambda = point.lambda();
    state.x = pool.spread(point.chosen(), point.values());
    dual = point.dual();
    state.y = dual.vector();
    state.z = pool.correlations(dual);
    sievedAt = polar() <= lambda * (1 + SMALL_CHANGE / 100) ? lambda : Double.NaN;
  }

  @Override
  public Point at(double newLambda, DoubleUnaryOperator accuracy) {

    // Scaled with lambda, y stays as feasible as it was and keeps the same columns active.
    state.y = Vectors.scaled(newLambda / lambda, state.y);
    dual = new Dual(state.y);
    state.z = Vectors.scaled(newLambda / lambda, state.z);
    lambda = newLambda;
    sieving = !(Math.abs(Math.log(lambda / sievedAt)) < SMALL_CHANGE);
    Subproblem problem = new Subproblem(pool.matrix(), scaled.emptyDual(), pool.gauge(), lambda);
    solved = ssnal.solve(problem, state, accuracy, this);
    if (pool.gauge().isPolyhedral()) {
      boolean tooMany =
          pool.gauge().ignoresCopies() && Vectors.support(state.x).length > scaled.rows();
      double allowed = accuracy.applyAsDouble(Vectors.norm(state.y));
      if (!solved || (tooMany && allowed < nearlyFinal)) {
        ActiveSet finisher = new ActiveSet(problem, state.x, system, budget);
        if (tooMany) {
          finisher.thinTo(scaled.rows());
        }
        solved |= finisher.solve(state, Math.min(allowed, 1e-3));
        sieving = true;
        adopt(state.y);
      }
    }
    if (sieving) {
      state.z = pool.correlations(dual);
      sievedAt = lambda;
    }
    return Point.of(lambda, state.x, dual, pool);
  }

  @Override
  public boolean hasStalled() {
    return !solved;
  }

  @Override
  public boolean isChecked() {
    return sieving;
  }

  @Override
  public boolean check(double accuracy) {
    double before = polar();
    state.z = pool.correlations(dual);
    sieving = true;
    boolean holds = polar() <= Math.max(before, lambda) * (1 + accuracy);
    sievedAt = holds ? lambda : Double.NaN;
    return holds;
  }

  @Override
  public int[] choose(Iterate iterate) {
    return Violators.withSupport(pool, iterate.x, iterate.z);
  }

  /** The working set keeps its own correlations, which new rounding would only unsettle. */
  @Override
  public void update(Iterate whole, int[] positions, Iterate part) {
    adopt(part.y);
    whole.z = whole.z.clone();
    Vectors.scatter(part.z, positions, whole.z);
  }

  private double polar() {
    return pool.gauge().tangentAt(state.x).polar(state.z);
  }

  private void adopt(double[] y) {
    state.y = y.clone();
    scaled.confine(state.y);
    dual = new Dual(state.y);
    state.z = sieving ? pool.correlations(dual) : state.z;
  }

  @Override
  public Gauge gaugeOn(int[] positions) {
    return pool.gauge().on(pool.ids(positions));
  }

  /** By the HS-Jacobian: φ² = ‖Pb‖² + λ²‖h‖² on its face. */
  @Override
  public double elasticity() {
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

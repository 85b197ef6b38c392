package sparksmop.internal.solver.smop;

import org.jspecify.annotations.Nullable;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.model.Method;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver;

/**
 * The paper's Algorithm 6.2 (SMOP) on the pool's columns. With φ(λ) = ‖Wx(λ) − b‖ for the minimiser
 * x(λ) of ½‖Wx − b‖² + λp(x), it solves φ(λ) = ρ:
 *
 * <pre>
 * repeat
 *   x(λ), φ(λ) ← Algorithm 6.1, started from the last solution    ({@link AdaptiveSieving})
 *   λ ← Algorithm 5.2 on log φ − log ρ against log λ              ({@link SafeguardedSecant})
 * </pre>
 *
 * <p>Another {@link Goal} puts its own mismatch in the place of log φ − log ρ. Under any other loss
 * φ² is the deviance, and {@link ProximalNewton} finds x(λ).
 */
public final class SecantSolver implements PoolSolver {
  /** The error allowed in a solve at first, as a share of the mismatch. */
  private static final double ERROR_SHARE = 0.2;

  /** Below this, errors and brackets are rounding. */
  private static final double FINEST = 1e-13;

  /** Bisection needs about 50 steps to reach rounding, and may start again a few times. */
  private static final int MOST_STEPS = 300;

  /** After so many values of lambda in a row that could not be solved, nor will the next be. */
  private static final int MOST_STALLS = 10;

  /** In log(lambda), from the empty model: just beyond where the sieve gives up. */
  private static final double DEEPEST = Math.log(1e51);

  /** A residual at this cosine to every column may be the shortest there is. */
  private static final double NEARLY_ORTHOGONAL = 1e-5;

  /** Where a curved loss is nearly flat, a small change of lambda moves the deviance far. */
  private static final double STEEPEST_DEVIANCE = 1e3;

  private final Pool pool;
  private final ValueFunction values;
  private final RootFinder method;
  private final Budget budget;

  /** The largest slope of the mismatch, which is 1 for least squares. */
  private final double steepest;

  private final StepRules rules = new StepRules();

  public SecantSolver(Pool pool, Settings settings) {
    this.pool = pool;
    values =
        pool.problem().loss() instanceof CurvedLoss curved
            ? new ProximalNewton(pool, curved)
            : new AdaptiveSieving(pool, new ErrorBudget(settings.tolerance()));
    steepest = pool.problem().loss() instanceof CurvedLoss ? STEEPEST_DEVIANCE : 1;
    method = settings.rootFinder();
    budget = pool.problem().budget();
  }

  @Override
  public Reached solve(Goal goal, Point start, Effort effort) {
    double lambdaMax = pool.lambdaMax();
    Point zero = Point.zero(lambdaMax, pool);
    if (zero.residualNorm() == 0 || goal.mismatch(zero) <= 0) {
      return new Reached(zero, End.MET, Method.SMOP);
    }
    if (lambdaMax == 0) {
      return new Reached(zero, End.ORTHOGONAL, Method.SMOP);
    }

    return search(goal, start.orEmpty(lambdaMax, pool), effort, Math.log(lambdaMax));
  }

  private Reached search(Goal goal, Point start, Effort effort, double highest) {

    values.startFrom(start, goal.slope(0) != goal.slope(1));
    Point point = start;
    double lowest = Math.max(Math.log(start.lambda() / effort.descent()), highest - DEEPEST);
    SafeguardedSecant secant = new SafeguardedSecant(method, highest, StepRules.LONGEST_STEP);
    double next =
        Math.min((Math.log(start.lambda()) + highest) / 2, rules.first(goal, start, effort));
    double finest = effort.accuracy() / 2;
    double share = ERROR_SHARE;

    int stalls = 0;
    for (int step = 0; step < MOST_STEPS && stalls < MOST_STALLS && !budget.expired(); step++) {
      double at = Math.max(next, Math.max(lowest, StepRules.lowestAfter(point)));
      double lambda = Math.exp(at);
      budget.countRootStep();
      point = values.at(lambda, StepRules.accuracy(goal, lambda, point, share, finest));
      stalls = values.hasStalled() ? stalls + 1 : 0;
      double mismatch = goal.mismatch(point);
      if (!values.isChecked() && Math.abs(mismatch) <= effort.accuracy() && !values.check(finest)) {
        // The bracket is that of a working set which lacked columns.
        secant = new SafeguardedSecant(method, highest, StepRules.LONGEST_STEP);
        next = at;
        continue;
      }
      End end = values.isChecked() ? verdict(goal, effort, point, mismatch) : null;
      if (end != null) {
        return new Reached(point, end, Method.SMOP);
      }
      if (mismatch > 0 && (at == lowest || StepRules.isCrowded(pool, point, start))) {
        return new Reached(point, End.DESCENDING, Method.SMOP);
      }
      rules.observeSlope(secant.slopeTo(at, mismatch));
      double slope =
          method == RootFinder.NEWTON ? goal.slope(values.elasticity()) : rules.slope(goal);
      next = secant.next(at, mismatch, slope);
      // A bracket too narrow for the mismatch at the steepest slope, like a root without a proof,
      // shows that the solves were too loose: start again with closer ones.
      if (secant.width() < Math.max(Math.abs(mismatch) / (2 * steepest), FINEST)
          || Math.abs(mismatch) < finest / 10) {
        if (finest < FINEST) {
          break;
        }
        finest /= 8;
        share /= 8;
        secant = new SafeguardedSecant(method, highest, StepRules.LONGEST_STEP);
        next = at;
      }
    }
    return new Reached(point, End.STALLED, Method.SMOP);
  }

  /** Why the search should end at this point; null if it should go on. */
  private @Nullable End verdict(Goal goal, Effort effort, Point point, double mismatch) {

    double accuracy = effort.accuracy();
    Certificate certificate = Certificate.of(goal, point, pool, point.polarAtBest(pool), accuracy);
    // A gap far below 0 is proof enough, but the objective may be far from the optimum's.
    boolean close = certificate.relativeGap() >= -2 * accuracy || goal.isRelaxed() || mismatch == 0;
    if (Math.abs(mismatch) <= accuracy
        && close
        && certificate.holds(ErrorBudget.acceptedGap(accuracy))) {
      return End.MET;
    }
    if (mismatch <= 0 || point.dual().largestCosine(pool) >= NEARLY_ORTHOGONAL) {
      return null;
    }
    if (certificate.holds(accuracy) && certificate.relativeGap() < -accuracy) {
      return End.MET;
    }
    return effort.mayBeOutOfReach() && point.residualNorm() > goal.longestResidual()
        ? End.ORTHOGONAL
        : null;
  }
}

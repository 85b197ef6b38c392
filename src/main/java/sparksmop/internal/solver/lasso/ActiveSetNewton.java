package sparksmop.internal.solver.lasso;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.GramFactor;
import sparksmop.internal.linalg.Vectors;

/**
 * Solves the lasso by Newton's method on a guess of its support S and signs s. With y = b − Wx:
 *
 * <ol>
 *   <li>add to S the columns whose correlation with y exceeds lambda;
 *   <li>solve W_SᵀW_S·d = W_Sᵀy − lambda·s, by a Cholesky factor that is updated as S changes;
 *   <li>follow d by a {@link ProjectedSearch}, and drop the coefficients that reach 0.
 * </ol>
 *
 * <p>On a fixed support the squared residual norm is c + lambda²·sᵀh, where W_SᵀW_S·h = s. So step
 * 2 also finds the lambda that meets a given rho. A neighbouring point of a path takes about four
 * rounds, whatever the conditioning.
 */
final class ActiveSetNewton {
  /** Lambda moves by at most this factor at once, or most columns that enter would leave again. */
  private static final double LONGEST_STEP = 0.8;

  /** And only while no optimality condition fails by more than this share of it. */
  private static final double NEARLY_OPTIMAL = 0.05;

  /** After so many rounds near the aim, lambda moves only at optimal points, which cannot cycle. */
  private static final int EAGER_ROUNDS = 12;

  /** So many rounds near the aim mean that rounding or degeneracy is in the way. */
  private static final int MOST_ROUNDS = 150;

  /** Entering columns that a step would move the wrong way are dropped, at most so many times. */
  private static final int MOST_RESOLVES = 2;

  private final Support support = new Support();

  /** Null if it did not converge. */
  @Nullable LassoPoint solve(LassoProblem problem, Aim aim, LassoPoint start) {
    support.reset(problem.pool(), start.x());
    return new Descent(problem, aim, start).run();
  }

  /** One solve's way from its start to its aim. */
  private final class Descent {
    private final LassoProblem problem;
    private final Aim aim;
    private final double[] y;
    private final WorkingSet working;
    private double lambda;
    private int rounds;

    /** The lambda that meets rho lies between these, as far as optimal points have shown. */
    private double below;

    private double above = Double.POSITIVE_INFINITY;

    Descent(LassoProblem problem, Aim aim, LassoPoint start) {
      this.problem = problem;
      this.aim = aim;
      lambda = start.lambda();
      y = start.y().clone();
      working = new WorkingSet(problem, start.z());
    }

    @Nullable LassoPoint run() {
      for (; rounds < MOST_ROUNDS && !problem.budget().expired(); rounds++) {
        double stationarity = Vectors.largestMagnitude(gradient());
        double violation = working.violation(lambda, support.positions());
        double error = Math.max(stationarity, violation) / lambda;
        boolean optimal = error <= problem.accuracy();
        boolean met =
            aim.isMet(
                lambda,
                Vectors.norm(y),
                Vectors.dot(support.signs(), support.values()),
                problem.accuracy());
        if (optimal && met) {
          if (working.coversPool()) {
            return new LassoPoint(lambda, support.spread(), y, working.correlations());
          }
          working.updateAll(y);
          continue;
        }
        if (optimal && working.coversPool()) {
          below = Vectors.norm(y) < aim.rho() ? lambda : below;
          above = Vectors.norm(y) > aim.rho() ? lambda : above;
        }
        int before = support.size();
        // Columns that enter before the support is settled would mostly leave again.
        if (violation > Math.max(stationarity, problem.accuracy() * lambda / 2)) {
          support.add(working.entering(lambda, support.positions()), working.correlations());
        }
        if (!step(before, optimal || (error <= NEARLY_OPTIMAL && rounds < EAGER_ROUNDS))) {
          return null;
        }
      }
      return null;
    }

    /** Returns false if the factor does not fit in memory. */
    private boolean step(int firstEntering, boolean mayMoveLambda) {
      if (GramFactor.bytes(support.size()) > problem.budget().factorBytes()) {
        return false;
      }
      double from = lambda;
      double[] direction;
      for (int resolves = 0; ; resolves++) {
        problem.budget().countNewtonStep();
        lambda = from;
        direction = mayMoveLambda ? directionTowardsAim() : support.solve(gradient());
        if (resolves == MOST_RESOLVES || !support.dropOpposed(firstEntering, direction)) {
          break;
        }
      }
      support.remove(
          ProjectedSearch.move(
              support.columns(), support.signs(), gradient(), direction, support.values(), y));
      problem.pool().removed().removeFrom(y);
      if (lambda <= from * LONGEST_STEP) {
        rounds = 0;
        working.updateAll(y);
      } else {
        working.update(y, from, lambda, support.positions());
      }
      return true;
    }

    /** Moves lambda to where the aim is met on this support, within bounds. */
    private double[] directionTowardsAim() {
      double lowest = Math.max(aim.lowestLambda(), lambda * LONGEST_STEP);
      if (aim.isLambda() || support.size() == 0) {
        lambda = aim.isLambda() ? lowest : Math.max(lowest, lambda * (1 - NEARLY_OPTIMAL / 2));
        return support.solve(gradient());
      }
      double[] gradient = gradient();
      double[] direction = support.solve(gradient);
      double[] drift = support.solve(support.signs());
      double squaredNorm =
          Vectors.dot(y, y)
              - Vectors.dot(direction, Vectors.plus(gradient, 2 * lambda, support.signs()));
      double squared =
          lambda * lambda
              + (aim.rho() * aim.rho() - squaredNorm) / Vectors.dot(drift, support.signs());
      double next = squared > 0 ? Math.min(Math.sqrt(squared), lambda / LONGEST_STEP) : 0;
      next = Math.max(lowest, next);
      if (next < below || next > above) {
        next = Math.max(lowest, (lambda + (next < below ? below : above)) / 2);
      }
      Vectors.add(lambda - next, drift, direction);
      lambda = next;
      return direction;
    }

    /** W_Sᵀy − lambda·s. */
    private double[] gradient() {
      return Vectors.plus(
          Vectors.gather(working.correlations(), support.positions()), -lambda, support.signs());
    }
  }
}

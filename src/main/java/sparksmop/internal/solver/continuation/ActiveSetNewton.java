package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.problem.Budget;

/**
 * Newton's method on a guess of the support S and its signs. With y, q and H as in {@link
 * SupportObjective}:
 *
 * <ol>
 *   <li>add to S the columns whose score exceeds lambda;
 *   <li>solve H·d = W_Sᵀy − lambda·q;
 *   <li>follow d, and drop the coefficients that reach 0.
 * </ol>
 *
 * <p>On a fixed support the squared residual norm is c + lambda²·qᵀh, where H·h = q: exactly for
 * the lasso, and nearby otherwise. So step 2 also finds the lambda that meets a given rho. A
 * neighbouring point of a path takes about five rounds, whatever the conditioning.
 *
 * <p>An instance makes one solve.
 */
public final class ActiveSetNewton {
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

  /** The share of its error that an iterated Newton step may leave while the support changes. */
  private static final double ROUGH_STEP = 0.1;

  /** The same once it has settled, unless less gives the accuracy asked for. */
  private static final double FINE_STEP = 0.02;

  /**
   * The share of error allowed in h, the rate at which x moves with lambda. It only predicts the
   * next lambda.
   */
  private static final double ROUGH_DRIFT = 0.03;

  private final Support support;
  private final SupportObjective objective;
  private final Aim aim;
  private final double accuracy;
  private final Budget budget;
  private double lambda;
  private int rounds;

  /** The lambda at which the count of rounds last started again. */
  private double deepest = Double.POSITIVE_INFINITY;

  /** The lambda that meets rho lies between these, as far as optimal points have shown. */
  private double below;

  private double above = Double.POSITIVE_INFINITY;

  /**
   * Prepares a solve, which moves the support and the objective.
   *
   * @param accuracy by what share a correlation may miss its optimality condition
   */
  public ActiveSetNewton(
      Support support, SupportObjective objective, Aim aim, double accuracy, Budget budget) {
    this.support = support;
    this.objective = objective;
    this.aim = aim;
    this.accuracy = accuracy;
    this.budget = budget;
  }

  /**
   * From coefficients x whose fit the objective holds, which are nearly optimal at some lambda and
   * have the correlations z. Null if it did not converge.
   */
  public @Nullable PoolSolution solve(ThinMatrix pool, double from, double[] x, double[] z) {
    support.reset(pool, x);
    lambda = from;
    WorkingSet working = new WorkingSet(pool, support, objective, z);
    for (; rounds < MOST_ROUNDS && !budget.expired(); rounds++) {
      double stationarity = stationarity(working);
      double violation = working.violation(lambda);
      double error = Math.max(stationarity, violation) / lambda;
      boolean optimal = error <= accuracy;
      double norm = objective.residualNorm();
      if (optimal && aim.isMet(lambda, norm, objective.penalty(), accuracy)) {
        if (working.coversPool()) {
          double[] y = Stream.of(objective.duals()).flatMapToDouble(Arrays::stream).toArray();
          return new PoolSolution(lambda, support.spread(), y, working.correlations());
        }
        working.updateAll();
        continue;
      }
      if (optimal && working.coversPool()) {
        below = norm < aim.rho() ? lambda : below;
        above = norm > aim.rho() ? lambda : above;
      }
      int before = support.size();
      // Columns that enter before the support is settled would mostly leave again.
      if (violation > Math.max(stationarity, accuracy * lambda / 2)) {
        support.add(working.entering(lambda * (1 + accuracy / 2)), working.correlations());
      }
      if (!step(working, before, error)) {
        return null;
      }
    }
    return null;
  }

  /**
   * The most by which a chosen column's own lambda differs from the present one. A gradient across
   * its signs counts only by its square, as it does in the duality gap.
   */
  private double stationarity(WorkingSet working) {
    double[] gradient = gradient(working);
    double[] outward = support.outward(gradient);
    double[] squares = Interleaved.dots(gradient, gradient, support.width());
    double[] slopes = support.outward(objective.slopes());
    double largest = 0;
    for (int j = 0; j < outward.length; j++) {
      double across = (squares[j] - outward[j] * outward[j]) / (2 * lambda);
      largest = Math.max(largest, (Math.abs(outward[j]) + across) / slopes[j]);
    }
    return largest;
  }

  /** Returns false if the factor does not fit in memory, or the objective cannot fall. */
  private boolean step(WorkingSet working, int firstEntering, double error) {
    if (!objective.fitsIn(budget.factorBytes())) {
      return false;
    }
    double from = lambda;
    double[] direction;
    for (int resolves = 0; ; resolves++) {
      budget.countNewtonStep();
      lambda = from;
      direction = direction(working, error, support.size() > firstEntering);
      if (resolves == MOST_RESOLVES || !support.dropOpposed(firstEntering, direction)) {
        break;
      }
    }
    if (!objective.move(lambda, gradient(working), direction)) {
      return false;
    }
    if (lambda <= from * LONGEST_STEP) {
      // Only a descent to new ground renews the allowance: lambda may also swing up and down.
      if (lambda <= deepest * LONGEST_STEP) {
        deepest = lambda;
        rounds = 0;
      }
      working.updateAll();
    } else {
      working.update(from, lambda);
    }
    return true;
  }

  /** The Newton step, which moves lambda towards the aim as well once the error is small. */
  private double[] direction(WorkingSet working, double error, boolean supportChanged) {
    boolean optimal = error <= accuracy;
    boolean mayMoveLambda = optimal || (error <= NEARLY_OPTIMAL && rounds < EAGER_ROUNDS);
    double lowest = Math.max(aim.lowestLambda(), lambda * LONGEST_STEP);
    boolean seeksRho = mayMoveLambda && !aim.isLambda() && support.size() > 0;
    if (mayMoveLambda && !seeksRho) {
      lambda = aim.isLambda() ? lowest : Math.max(lowest, lambda * (1 - NEARLY_OPTIMAL / 2));
    }
    double errorShare =
        optimal || supportChanged
            ? ROUGH_STEP
            : Math.min(ROUGH_STEP, Math.max(FINE_STEP, accuracy / error / 4));
    double[] gradient = gradient(working);
    objective.linearise(lambda, gradient);
    double[] direction =
        optimal && seeksRho
            ? new double[gradient.length]
            : objective.solve(gradient, null, errorShare);
    if (seeksRho) {
      support.setDrift(objective.solve(objective.slopes(), support.drift(), ROUGH_DRIFT));
      double next = lambdaForRho(gradient, direction, lowest);
      Vectors.add(lambda - next, support.drift(), direction);
      lambda = next;
    }
    return direction;
  }

  /** Where rho is met on this support after a Newton step, within bounds. */
  private double lambdaForRho(double[] gradient, double[] direction, double lowest) {
    double[] slopes = objective.slopes();
    double squaredNorm =
        objective.residualNorm() * objective.residualNorm()
            - Vectors.dot(direction, Vectors.plus(gradient, 2 * lambda, slopes))
            - objective.penaltyCurvature(direction);
    double squared =
        lambda * lambda
            + (aim.rho() * aim.rho() - squaredNorm) / Vectors.dot(support.drift(), slopes);
    double next = squared > 0 ? Math.min(Math.sqrt(squared), lambda / LONGEST_STEP) : 0;
    next = Math.max(lowest, next);
    return next < below || next > above
        ? Math.max(lowest, (lambda + (next < below ? below : above)) / 2)
        : next;
  }

  /** W_Sᵀy − lambda·q. */
  private double[] gradient(WorkingSet working) {
    double[] z = Interleaved.gather(working.correlations(), support.positions(), support.width());
    Vectors.add(-lambda, objective.slopes(), z);
    return z;
  }
}

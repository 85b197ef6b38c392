package sparksmop.internal.solver.smop;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;

/**
 * SSNAL, the semismooth Newton augmented Lagrangian method of Li, Sun and Toh (2018), for ½‖Wx −
 * b‖² + λp(x). With a diagonal matrix S of step sizes, an outer step is
 *
 * <pre>
 * y ← argmin ψ(y) = ½‖y‖² − bᵀy + max over u of (yᵀWu − λp(u) − ½(u − x)ᵀS⁻¹(u − x))
 * x ← prox(x + S·Wᵀy), the u that attains this maximum
 * </pre>
 *
 * <p>{@link SemismoothNewton} does the first line. A column's step is σ over its squared length, so
 * σ has no unit; {@link SigmaSchedule} chooses it.
 */
public final class Ssnal {
  private static final int MOST_OUTER_STEPS = 200;

  /** Outer steps that fail, or gain little at the largest σ, after which rounding is to blame. */
  private static final int PATIENCE = 5;

  private final NewtonSystem system;
  private final Budget budget;
  private final SigmaSchedule schedule = new SigmaSchedule();

  public Ssnal(NewtonSystem system, Budget budget) {
    this.system = system;
    this.budget = budget;
  }

  /**
   * Improves the iterate on all columns at once, and returns whether it became as accurate as
   * asked.
   *
   * @param accuracy the relative error allowed at a given residual norm
   */
  public boolean solve(Subproblem problem, Iterate iterate, DoubleUnaryOperator accuracy) {
    return solve(problem, iterate, accuracy, new WorkingSets.AllColumns(problem.gauge()));
  }

  /** The same, on a working set that is chosen anew for each outer step. */
  public boolean solve(
      Subproblem problem, Iterate iterate, DoubleUnaryOperator accuracy, WorkingSets sets) {
    double residualError =
        Vectors.norm(Vectors.plus(iterate.y, -1, problem.residual(iterate.x)))
            / Vectors.norm(iterate.y);
    double error = Math.max(problem.optimalityError(iterate), residualError);
    double leastError = Double.POSITIVE_INFINITY;
    int fruitless = 0;
    for (int outer = 0;
        outer < MOST_OUTER_STEPS && fruitless < PATIENCE && !budget.expired();
        outer++) {
      double sigma = schedule.next(problem, iterate, error);
      int[] positions = sets.choose(iterate);
      Subproblem part =
          new Subproblem(
              problem.matrix().select(positions),
              problem.labels(),
              sets.gaugeOn(positions),
              problem.lambda());
      Iterate local =
          new Iterate(
              Vectors.gather(iterate.x, positions),
              iterate.y,
              Vectors.gather(iterate.z, positions));
      SemismoothNewton inner = new SemismoothNewton(part, local, sigma, system, budget);
      if (!inner.run(accuracy)) {
        // Moving x after an unfinished inner solve can diverge.
        schedule.stepFailed(error);
        fruitless++;
        continue;
      }
      sets.update(iterate, positions, local);
      Vectors.scatter(inner.u(), positions, iterate.x);
      schedule.stepFinished(inner.steps(), error, inner.error());
      error = Math.max(problem.optimalityError(iterate), inner.gradientError());
      if (error <= accuracy.applyAsDouble(Vectors.norm(iterate.y))) {
        Vectors.scatter(inner.withoutRounding(), positions, iterate.x);
        return true;
      }
      fruitless = error < leastError / 2 ? 0 : fruitless + (schedule.isAtLargest() ? 1 : 0);
      leastError = Math.min(leastError, error);
    }
    schedule.restart();
    return false;
  }
}

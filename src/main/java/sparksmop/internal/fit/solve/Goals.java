package sparksmop.internal.fit.solve;

import java.util.Arrays;
import java.util.SplittableRandom;
import sparksmop.Target;
import sparksmop.internal.linalg.Distributions;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.proof.Polars;

/** Works out the numbers that a user's target leaves to the data. */
public final class Goals {
  /** How often noise of the stated size stays within rho. */
  private static final double COVERAGE = 0.95;

  /** The largest of 19 draws is exceeded by one new draw in 20. */
  private static final int NOISE_DRAWS = 19;

  /** The margin above the noise that the theory of the square-root lasso calls for. */
  private static final double NOISE_MARGIN = 1.1;

  /** No penalised column is worth this lambda, whatever the data. */
  public static final Target EMPTY_MODEL = Target.lambda(Double.MAX_VALUE);

  private Goals() {}

  /** The same target as a rho, a lambda or a stated square-root multiplier. */
  public static Target resolve(Target target, ScaledProblem problem, Gauge gauge) {
    double value = target.value();
    return switch (target.kind()) {
      case RHO, LAMBDA -> target;
      case RHO_RATIO -> Target.rho(value * problem.centredLabelNorm());
      case NOISE_SD ->
          Target.rho(
              value
                  * Math.sqrt(
                      Distributions.chiSquareQuantile(
                          Math.max(1, problem.degreesOfFreedom()), COVERAGE)));
      case SQRT_LASSO ->
          Double.isNaN(value) ? Target.sqrtLasso(pivotalMultiplier(problem, gauge)) : target;
    };
  }

  public static Goal of(Target resolved, ScaledProblem problem, double tolerance) {
    return switch (resolved.kind()) {
      case LAMBDA -> new Goal.Penalised(resolved.value());
      case SQRT_LASSO ->
          new Goal.SquareRoot(resolved.value(), new ErrorBudget(tolerance).exactFit());
      default -> Goal.constrained(resolved.value(), problem.centredLabelNorm(), tolerance);
    };
  }

  /** From p°(Aᵀe)/‖e‖ for simulated noise e, whose law does not depend on the noise level. */
  private static double pivotalMultiplier(ScaledProblem problem, Gauge gauge) {
    SplittableRandom random = new SplittableRandom(0);
    double[][] draws = new double[NOISE_DRAWS][problem.rows()];
    for (int i = 0; i < NOISE_DRAWS && problem.degreesOfFreedom() > 0; i++) {
      Arrays.setAll(draws[i], row -> random.nextGaussian());
      problem.confine(draws[i]);
      draws[i] = Vectors.scaled(1 / Vectors.norm(draws[i]), draws[i]);
    }
    double largest =
        Polars.of(draws, problem, gauge).stream()
            .mapToDouble(Screening.Bounds::upper)
            .max()
            .orElseThrow();
    // With no column to choose, every multiplier gives the same answer.
    return largest > 0 ? NOISE_MARGIN * largest : 1;
  }
}

package sparksmop.internal.solver.proof;

import sparksmop.Target;
import sparksmop.internal.linalg.Distributions;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * A user's {@link Target} with its numbers worked out from the data. The answer to every goal is
 * the penalised solution at some lambda.
 */
public interface Goal {
  /** How often noise of a stated size stays within rho. */
  double NOISE_COVERAGE = 0.95;

  /** Takes a scan for the square-root lasso's default multiplier, and none otherwise. */
  static Goal of(Target target, ScaledProblem problem) {
    double value = target.value();
    double labelNorm = problem.centredLabelNorm();
    ErrorBudget errors = new ErrorBudget(problem.regression().settings().tolerance());
    return switch (target.kind()) {
      case RHO ->
          value > 0
              ? new Constrained(value, value)
              : new BasisPursuit(errors.tolerance() * labelNorm, errors.exactFit());
      case RHO_RATIO -> of(Target.rho(value * labelNorm), problem);
      case NOISE_SD -> {
        int freedom = Math.max(1, problem.space().degreesOfFreedom());
        yield of(
            Target.rho(value * Math.sqrt(Distributions.chiSquareQuantile(freedom, NOISE_COVERAGE))),
            problem);
      }
      case LAMBDA -> new Penalised(value);
      case SQRT_LASSO ->
          new SquareRoot(
              Double.isNaN(value) ? Polars.aboveNoise(problem) : value, errors.exactFit());
    };
  }

  /**
   * The function whose root is sought: negative below the goal's lambda and positive above it. For
   * a goal that is only met in the limit lambda → 0, it is exactly 0 from where the limit is near
   * enough.
   *
   * @param near a point at about this lambda, which gives the penalty and the size of rounding
   */
  double mismatch(double lambda, double residualNorm, Point near);

  default double mismatch(Point point) {
    return mismatch(point.lambda(), point.residualNorm(), point);
  }

  /** The slope of the mismatch in log(lambda), given that of log(residual norm). */
  default double slope(double elasticity) {
    return elasticity;
  }

  /** The value minimised, from p(x) and ‖Ax − b‖. */
  default double objective(double penalty, double residualNorm) {
    return penalty;
  }

  /** By what share a residual is too long; 0 or less where it is not. */
  default double excess(double residualNorm) {
    return 0;
  }

  /** The lower bound that any vector y gives, from p°(Aᵀy) or an upper bound on that. */
  double lowerBound(LossFunction loss, double[] y, double polar);

  /** The longest residual that is feasible. */
  default double longestResidual() {
    return Double.POSITIVE_INFINITY;
  }

  /** The rho to report beside a residual of this length. */
  default double rho(double residualNorm) {
    return residualNorm;
  }

  /**
   * The goal to search for after a stall. Its answer meets this goal within the tolerance, and is
   * easier to prove.
   */
  default Goal relaxed(ErrorBudget errors) {
    return this;
  }

  /** Whether it is the result of {@link #relaxed}. */
  default boolean isRelaxed() {
    return false;
  }

  private static double ratio(double gain, double polar) {
    return gain > 0 ? gain / polar : 0;
  }

  private static boolean isRounding(double residualNorm, Point near) {
    return residualNorm <= 4 * near.residualRounding();
  }

  /**
   * Minimise p(x) with ‖Ax − b‖ ≤ bound. The search is for a residual of the sought length, which
   * is the bound unless relaxed.
   */
  record Constrained(double bound, double sought) implements Goal {
    @Override
    public double mismatch(double lambda, double residualNorm, Point near) {
      double rounding = near.residualRounding();
      double mismatch = Math.log((residualNorm + 2 * rounding) / sought);
      return Math.abs(mismatch) <= rounding / sought ? 0 : mismatch;
    }

    @Override
    public double excess(double residualNorm) {
      return residualNorm / bound - 1;
    }

    @Override
    public double lowerBound(LossFunction loss, double[] y, double polar) {
      return ratio(loss.leastAlignment(y, bound), polar);
    }

    @Override
    public double longestResidual() {
      return bound;
    }

    @Override
    public double rho(double residualNorm) {
      return bound;
    }

    @Override
    public Goal relaxed(ErrorBudget errors) {
      return new Constrained(bound, bound * (1 + errors.relaxation()));
    }

    @Override
    public boolean isRelaxed() {
      return sought > bound;
    }
  }

  /**
   * A rho of 0. Lambda falls until the residual is short enough, and removing it would raise p(x)
   * by at most this share.
   */
  record BasisPursuit(double longestResidual, double share) implements Goal {
    @Override
    public double mismatch(double lambda, double residualNorm, Point near) {
      double shortfall = residualNorm * residualNorm / (lambda * near.penalty());
      double factor = Math.max(residualNorm / longestResidual, shortfall / share);
      return factor < 1 || isRounding(residualNorm, near) ? 0 : 1 + Math.log(factor);
    }

    @Override
    public double excess(double residualNorm) {
      return residualNorm <= longestResidual ? 0 : residualNorm / longestResidual;
    }

    @Override
    public double lowerBound(LossFunction loss, double[] y, double polar) {
      return ratio(loss.leastAlignment(y, 0), polar);
    }

    @Override
    public double rho(double residualNorm) {
      return 0;
    }

    @Override
    public Goal relaxed(ErrorBudget errors) {
      return new BasisPursuit(longestResidual, Double.MAX_VALUE);
    }
  }

  /** Minimise ½‖Ax − b‖² + multiplier · p(x). */
  record Penalised(double multiplier) implements Goal {
    @Override
    public double mismatch(double lambda, double residualNorm, Point near) {
      return Math.log(lambda / multiplier);
    }

    @Override
    public double slope(double elasticity) {
      return 1;
    }

    @Override
    public double objective(double penalty, double residualNorm) {
      return residualNorm * residualNorm / 2 + multiplier * penalty;
    }

    @Override
    public double lowerBound(LossFunction loss, double[] y, double polar) {
      return loss.dualValue(y, multiplier / polar);
    }
  }

  /**
   * Minimise ‖Ax − b‖ + multiplier · p(x), as lambda = multiplier · ‖Ax − b‖ does. Where the best
   * fit is exact, lambda falls until the residual is only this share of the objective.
   */
  record SquareRoot(double multiplier, double share) implements Goal {
    @Override
    public double mismatch(double lambda, double residualNorm, Point near) {
      double mismatch = Math.log(lambda / (multiplier * residualNorm));
      boolean exact =
          residualNorm <= share * multiplier * near.penalty() || isRounding(residualNorm, near);
      return exact && mismatch > 0 ? 0 : mismatch;
    }

    @Override
    public double slope(double elasticity) {
      return 1 - elasticity;
    }

    @Override
    public double objective(double penalty, double residualNorm) {
      return residualNorm + multiplier * penalty;
    }

    @Override
    public double lowerBound(LossFunction loss, double[] y, double polar) {
      return ratio(loss.leastAlignment(y, 0), Math.max(Vectors.norm(y), polar / multiplier));
    }
  }
}

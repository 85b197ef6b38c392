package sparksmop.internal.linalg.newton;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/**
 * Runs conjugate gradients that an ageing factor preconditions, and says when to renew it: once the
 * iterations that a new one would have saved have cost as much as making it.
 */
public final class FactorRenewal {
  /** Blocked kernels do so many multiply-adds in the time that a product with a vector does one. */
  public static final double BLOCKED_SPEED = 5;

  private static final int MOST_ITERATIONS = 60;

  private final double usualIterations;
  private double extraIterations;

  /** For a factor that, even when new, takes so many iterations to shrink an error tenfold. */
  public FactorRenewal(double usualIterations) {
    this.usualIterations = usualIterations;
  }

  /** As {@link SystemSequence#solve}, from products with H and the preconditioner's inverse. */
  public double[] solve(
      UnaryOperator<double[]> hessian,
      UnaryOperator<double[]> preconditioner,
      double[] rhs,
      double @Nullable [] guess,
      double errorShare) {
    return iterate(
        ConjugateGradients.of(hessian, preconditioner, rhs).from(guess),
        errorShare * Vectors.norm(rhs));
  }

  /** The solution, to an error or as near as a limited number of iterations come. */
  public double[] iterate(ConjugateGradients search, double error) {
    double decades = Math.log10(search.residualNorm() / error);
    boolean solved = search.run(Vectors::norm, error, MOST_ITERATIONS);

    double usual = Math.ceil(usualIterations * decades);
    extraIterations +=
        !solved ? Double.POSITIVE_INFINITY : decades > 0 ? Math.max(0, search.steps() - usual) : 0;
    return search.solution();
  }

  /** Whether to renew the factor now, from the multiply-adds of that and of one iteration. */
  public boolean isDue(double factorWork, double iterationWork) {
    return extraIterations * iterationWork > factorWork / BLOCKED_SPEED;
  }

  public void renewed() {
    extraIterations = 0;
  }
}

package sparksmop.internal.solver.lasso;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.ConjugateGradients;
import sparksmop.internal.linalg.newton.GramFactor;
import sparksmop.internal.solver.continuation.FactorRenewal;

/**
 * Solves with a {@link SupportHessian}: by a {@link SupportFactor}, or by conjugate gradients alone
 * where the columns are so many and short that a hundred products cost less than using a factor.
 */
final class SupportSystem {
  /** Products alone are tried once a solve with the factor costs as much as so many of them. */
  private static final double PRODUCTS_PER_SOLVE = 3;

  /** A solve with an ageing factor takes about so many substitutions, with its upkeep. */
  private static final double SUBSTITUTIONS = 6;

  /** Dependent columns leave an error that no iteration removes, but a step along them does. */
  private static final int MOST_ITERATIONS = 100;

  private final long bytesAllowed;
  private @Nullable SupportFactor factor = new SupportFactor();

  /** By how many multiply-adds products alone have cost more than a factor would have. */
  private double regret;

  private boolean productsFailed;

  /** With so much memory for a factor. */
  SupportSystem(long bytesAllowed) {
    this.bytesAllowed = bytesAllowed;
  }

  void remove(boolean[] leaving) {
    if (factor != null) {
      factor.remove(leaving);
    }
  }

  /** As {@link SupportObjective#solve}. */
  double[] solve(
      SupportHessian hessian, double[] rhs, double @Nullable [] guess, double errorShare) {
    productsFailed |= regret > hessian.factorWork() / FactorRenewal.BLOCKED_SPEED;
    boolean isExact = hessian.curvature().equals(Curvature.FLAT) && hessian.shift() == 0;
    // Once it is given up, a factor would have to be made anew, so it stays given up for longer.
    double threshold = factor == null ? PRODUCTS_PER_SOLVE / 2 : PRODUCTS_PER_SOLVE;
    boolean byProducts =
        (!isExact
                && !productsFailed
                && hessian.substitutionWork() > threshold * hessian.productWork())
            || GramFactor.bytes(hessian.columns().size()) > bytesAllowed;
    if (byProducts) {
      factor = null;
      return byProducts(hessian, rhs, guess, errorShare);
    }
    factor = factor == null ? new SupportFactor() : factor;
    return factor.solve(hessian, rhs, guess, errorShare);
  }

  private double[] byProducts(
      SupportHessian hessian, double[] rhs, double @Nullable [] guess, double errorShare) {
    double[] diagonal = hessian.diagonal();
    double[] damping = Vectors.scaled(GramFactor.RIDGE, diagonal);
    PackedColumns packed = PackedColumns.of(hessian.columns());
    double[] rest = guess == null ? rhs : Vectors.plus(rhs, -1, hessian.times(guess, damping));
    ConjugateGradients search =
        ConjugateGradients.of(
            d -> hessian.times(d, damping, packed), r -> Vectors.over(r, diagonal), rest);
    search.run(Vectors::norm, errorShare * Vectors.norm(rhs), MOST_ITERATIONS);

    double withFactor = SUBSTITUTIONS * (hessian.substitutionWork() + hessian.productWork());
    regret = Math.max(0, regret + search.steps() * hessian.productWork() - withFactor);
    return guess == null ? search.solution() : Vectors.plus(guess, 1, search.solution());
  }
}

package sparksmop.internal.linalg.newton;

import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/**
 * Solves by an {@link AgeingFactor}, or by conjugate gradients alone where the columns are so many
 * and short that a hundred products cost less than using a factor.
 */
final class OneLabelSystems implements SystemSequence {
  /** Products alone are tried once a solve with the factor costs as much as so many of them. */
  private static final double PRODUCTS_PER_SOLVE = 3;

  /** A solve with an ageing factor takes about so many substitutions, with its upkeep. */
  private static final double SUBSTITUTIONS = 6;

  /** Dependent columns leave an error that no iteration removes, but a step along them does. */
  private static final int MOST_ITERATIONS = 100;

  private final long bytesAllowed;
  private @Nullable AgeingFactor factor;
  private @Nullable ByProducts products;

  /** By how many multiply-adds products alone have cost more than a factor would have. */
  private double regret;

  private boolean productsFailed;

  /** The packed copy of the columns repays its making after a few products. */
  private record ByProducts(
      FaceHessian hessian, PackedColumns packed, PenaltyHessian diagonal, double[] ridge) {
    double[] times(double[] d) {
      double[] fit = packed.times(Vectors.gather(d, packed.positions()));
      return hessian.completed(
          packed.byPosition(packed.correlations(hessian.curvature().times(fit))), d, ridge);
    }
  }

  OneLabelSystems(long bytesAllowed) {
    this.bytesAllowed = bytesAllowed;
  }

  @Override
  public boolean prepare(FaceHessian hessian) {
    productsFailed |= regret > hessian.factorWork() / FactorRenewal.BLOCKED_SPEED;
    PenaltyHessian penalty = hessian.penalty();
    boolean isExact =
        hessian.curvature().equals(Curvature.FLAT)
            && penalty.blocks().isEmpty()
            && Vectors.max(penalty.diagonal()) == 0;
    // Once it is given up, a factor would have to be made anew, so it stays given up for longer.
    double threshold = products == null ? PRODUCTS_PER_SOLVE : PRODUCTS_PER_SOLVE / 2;
    if ((!isExact
            && !productsFailed
            && hessian.substitutionWork() > threshold * hessian.productWork())
        || Cholesky.bytes(hessian.images().size()) > bytesAllowed) {
      double[] norms =
          Stream.of(hessian.images().columns())
              .mapToDouble(column -> hessian.curvature().scale(column).squaredNorm())
              .toArray();
      PenaltyHessian diagonal =
          new PenaltyHessian(Vectors.plus(norms, 1, penalty.diagonal()), penalty.blocks());
      products =
          new ByProducts(
              hessian,
              PackedColumns.of(hessian.images()),
              diagonal,
              Vectors.scaled(FaceHessian.RIDGE, norms));
      factor = null;
    } else {
      products = null;
      factor = factor == null ? new AgeingFactor(hessian) : factor;
      factor.follow(hessian);
    }
    return true;
  }

  @Override
  public double[] solve(double[] rhs, double @Nullable [] guess, double errorShare) {
    if (products == null) {
      return Objects.requireNonNull(factor).solve(rhs, guess, errorShare);
    }
    FaceHessian hessian = products.hessian;
    ConjugateGradients search =
        ConjugateGradients.of(products::times, products.diagonal::solve, rhs).from(guess);
    search.run(Vectors::norm, errorShare * Vectors.norm(rhs), MOST_ITERATIONS);
    double withFactor = SUBSTITUTIONS * (hessian.substitutionWork() + hessian.productWork());
    regret = Math.max(0, regret + search.steps() * hessian.productWork() - withFactor);
    return search.solution();
  }
}

package sparksmop.internal.solver.newton;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.ConjugateGradients;
import sparksmop.internal.linalg.newton.GramMatrix;
import sparksmop.internal.linalg.newton.PackedColumns;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.solver.newton.UpdatedFactor.Upkeep;

/**
 * Solves H·d = rhs for one {@link FaceHessian} after another, each near the one before. {@link
 * Costs} chooses among three methods:
 *
 * <ul>
 *   <li>conjugate gradients with no factor, for many short columns or too little memory;
 *   <li>an {@link UpdatedFactor} that is exact, as it always is for the lasso;
 *   <li>conjugate gradients that an inexact factor preconditions.
 * </ul>
 */
public final class NewtonSystem {
  /** Just above a Gram matrix's rounding. Along dependent columns a step comes out very long. */
  private static final double RIDGE = 1e-13;

  /** Two preconditioners take turns, so a direction must be conjugate to more than the last. */
  private static final int MEMORY = 24;

  /** A new factor shrinks its part of the residual by more than this in one step. */
  private static final double GOOD_STEP = 10;

  /** About so much of a column's squared length is not shared with the other chosen ones. */
  private static final double OWN_SHARE = 0.2;

  private final Images images = new Images();
  private final GramMatrix gram;
  private final UpdatedFactor factor;
  private final Costs costs;
  private final long bytesAllowed;

  /** The last system, and whether the factor has followed it. */
  private @Nullable FaceHessian last;

  private boolean factorIsCurrent;
  private @Nullable PackedColumns packed;

  /** With so much memory for the Gram matrix and the factor. */
  public NewtonSystem(long bytesAllowed) {
    this.bytesAllowed = bytesAllowed;
    gram = new GramMatrix(bytesAllowed / 2);
    factor = new UpdatedFactor(gram);
    costs = new Costs(bytesAllowed);
  }

  /** The Hessian on a face of these columns, for the penalty's part M. */
  public FaceHessian hessian(
      ThinMatrix matrix, Face face, Curvature curvature, PenaltyHessian penalty) {
    return images.hessian(matrix, face, curvature, penalty);
  }

  /** Whether a dense matrix of so many entries fits in the memory allowed. */
  public boolean holds(double entries) {
    return 3 * Double.BYTES * entries <= bytesAllowed;
  }

  /**
   * The least that is added to each column's diagonal entry. An empty one, which a fused run may
   * hold, gets some too.
   */
  public static double[] ridge(ThinMatrix matrix) {
    double[] norms = matrix.squaredNorms();
    double[] ridge = Vectors.scaled(RIDGE, norms);
    if (Vectors.support(norms).length < norms.length) {
      double least = Arrays.stream(norms).filter(norm -> norm > 0).min().orElse(1);
      Arrays.setAll(ridge, j -> RIDGE * Math.max(norms[j], least));
    }
    return ridge;
  }

  /** The w with (lambda · ∇²p + VᵀV)w = rhs, as far as rounding determines it. */
  public double[] solveOnFace(
      ThinMatrix matrix, Face face, double lambda, double[] rhs, double share) {
    return solveInColumns(matrix, face, face.hessian(ridge(matrix), lambda), rhs, share);
  }

  /** The w with (M + VᵀV)w = rhs, to within this share of rhs where the solve is iterative. */
  public double[] solveInColumns(
      ThinMatrix matrix, Face face, PenaltyHessian penalty, double[] rhs, double share) {
    FaceHessian hessian = hessian(matrix, face, Curvature.FLAT, penalty);
    double[] weights = Vectors.plus(hessian.images().squaredNorms(), 1, penalty.diagonal());
    Arrays.setAll(weights, c -> 1 / Math.sqrt(weights[c]));
    double error = share * Vectors.norm(Vectors.times(weights, rhs));
    return solve(hessian, rhs, null, Tolerance.weighted(weights, error));
  }

  /** The d with H·d = rhs. An iteration starts from the guess, if there is one. */
  public double[] solve(
      FaceHessian hessian, double[] rhs, double @Nullable [] guess, Tolerance tolerance) {
    if (!hessian.equals(last)) {
      last = hessian;
      factorIsCurrent = false;
      packed = null;
      int missing = gram.missing(factor.curvature().scale(hessian.images()));
      costs.measure(hessian, missing, !hessian.curvature().equals(factor.curvature()));
    }
    double[] signs = hessian.signs();
    double[] unsigned = Vectors.times(signs, rhs);
    double[] start = guess == null ? null : Vectors.times(signs, guess);
    double[] step = factorIsCurrent ? null : withoutFactor(hessian, unsigned, start, tolerance);
    return Vectors.times(
        signs, step != null ? step : withFactor(hessian, unsigned, start, tolerance));
  }

  /** Null once the factor is the cheaper. */
  private double @Nullable [] withoutFactor(
      FaceHessian hessian, double[] rhs, double @Nullable [] guess, Tolerance tolerance) {
    double limit = costs.plainLimit();
    if (limit == 0) {
      return null;
    }
    PackedColumns v = packed != null ? packed : PackedColumns.of(hessian.images());
    packed = v;
    Curvature curvature = hessian.curvature();
    PenaltyHessian diagonal =
        hessian.penalty().plusDiagonal(1, curvature.scale(hessian.images()).squaredNorms());
    ConjugateGradients search =
        new ConjugateGradients(
            hessian.operator(d -> v.transposeTimes(curvature.times(v.times(d)))), rhs, guess, 1);
    while (tolerance.excess(search.residual()) > 1 && search.canGoOn(limit)) {
      search.step(diagonal.solve(search.residual()));
    }
    costs.solvedPlain(search.steps(), search.hasFailed(limit));
    return search.hasFailed(limit) ? null : search.solution();
  }

  private double[] withFactor(
      FaceHessian hessian, double[] rhs, double @Nullable [] guess, Tolerance tolerance) {
    double limit = costs.preconditionedLimit();
    if (!factorIsCurrent) {
      follow(
          hessian, limit == 0 ? Upkeep.EXACT : costs.isRenewalDue() ? Upkeep.RENEW : Upkeep.KEEP);
    }
    if (!factor.isExactFor(hessian)) {
      double[] step = preconditioned(hessian, rhs, guess, tolerance, limit);
      if (step != null) {
        return step;
      }
      follow(hessian, Upkeep.EXACT);
    }
    return factor.solve(rhs);
  }

  private void follow(FaceHessian hessian, Upkeep upkeep) {
    factor.follow(hessian, upkeep);
    costs.factorFollowed(upkeep != Upkeep.KEEP);
    factorIsCurrent = true;
  }

  /**
   * The factor preconditions the radial part of each group, and the diagonal the tangential part.
   * They take turns while the tangential residual is the further off. Null if that fails.
   */
  private double @Nullable [] preconditioned(
      FaceHessian hessian,
      double[] rhs,
      double @Nullable [] guess,
      Tolerance tolerance,
      double limit) {
    ThinMatrix v = hessian.images();
    Curvature curvature = hessian.curvature();
    UnaryOperator<double[]> loss =
        curvature.equals(factor.curvature()) && costs.prefersGram(gram.productWork())
            ? gram::times
            : d -> v.transposeTimes(curvature.times(v.times(d)));
    ConjugateGradients search = new ConjugateGradients(hessian.operator(loss), rhs, guess, MEMORY);
    PenaltyHessian diagonal =
        hessian.penalty().plusDiagonal(OWN_SHARE * curvature.mean(), v.squaredNorms());
    int slowSteps = 0;
    double alongBefore = Double.POSITIVE_INFINITY;
    boolean turned = false;
    while (search.canGoOn(limit)) {
      double[] across = diagonal.acrossBlocks(search.residual());
      double alongExcess = tolerance.excess(Vectors.plus(search.residual(), -1, across));
      double acrossExcess = tolerance.excessAcrossGroups(across);
      if (alongExcess <= 1 && acrossExcess <= 1) {
        break;
      }
      turned = !turned && acrossExcess > alongExcess;
      slowSteps += !turned && alongExcess * GOOD_STEP > alongBefore ? 1 : 0;
      alongBefore = turned ? Double.POSITIVE_INFINITY : alongExcess;
      search.step(turned ? diagonal.solve(across) : factor.solve(search.residual()));
    }
    costs.solvedPreconditioned(search.steps(), slowSteps, search.hasFailed(limit));
    return search.hasFailed(limit) ? null : search.solution();
  }
}

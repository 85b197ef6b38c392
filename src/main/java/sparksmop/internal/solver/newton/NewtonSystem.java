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
 *   <li>conjugate gradients with no factor of the whole, for many columns or too little memory.
 *       {@link NeighbourFactors} precondition long columns, and the diagonal short ones;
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

  /** The same where the loss couples its rows, which no factor accounts for. */
  private static final double GOOD_COUPLED_STEP = 1.3;

  /** About so much of a column's squared length is not shared with the other chosen ones. */
  private static final double OWN_SHARE = 0.2;

  /** Rough products serve a solve that need not shrink its residual by more than this. */
  private static final double ROUGH_GAIN = 1e3;

  private final Images images = new Images();
  private GramMatrix gram;
  private UpdatedFactor factor;
  private final NeighbourFactors neighbours = new NeighbourFactors();
  private final Costs costs;
  private final long bytesAllowed;

  /** The last system, and whether the factor has followed it. */
  private @Nullable FaceHessian last;

  private boolean factorIsCurrent;
  private @Nullable Unfactored unfactored;

  /** What iterating on a system with no whole factor takes. */
  private record Unfactored(
      PackedColumns images, PackedColumns rough, UnaryOperator<double[]> preconditioner) {}

  /** With so much memory for the Gram matrix and the factor. */
  public NewtonSystem(long bytesAllowed) {
    this.bytesAllowed = bytesAllowed;
    costs = new Costs(bytesAllowed);
    dropFactor();
  }

  private void dropFactor() {
    gram = new GramMatrix(bytesAllowed / 2);
    factor = new UpdatedFactor(gram);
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
      unfactored = null;
      int missing = gram.missing(factor.curvatureFor(hessian).scale(hessian.images()));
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
    if (Double.isInfinite(limit)) {
      // No factor fits any more, so its memory goes to the neighbours'.
      dropFactor();
    }
    if (unfactored == null) {
      PackedColumns images = PackedColumns.of(hessian.images());
      unfactored = new Unfactored(images, images.rough(), preconditioner(hessian));
    }
    PackedColumns v = tolerance.excess(rhs) < ROUGH_GAIN ? unfactored.rough : unfactored.images;
    Curvature curvature = hessian.curvature();
    ConjugateGradients iteration =
        new ConjugateGradients(
            hessian.operator(d -> v.transposeTimes(curvature.times(v.times(d)))), rhs, guess, 1);
    while (tolerance.excess(iteration.residual()) > 1 && iteration.canGoOn(limit)) {
      iteration.step(unfactored.preconditioner.apply(iteration.residual()));
    }
    costs.solvedPlain(iteration.steps(), iteration.hasFailed(limit));
    return iteration.hasFailed(limit) ? null : iteration.solution();
  }

  private UnaryOperator<double[]> preconditioner(FaceHessian hessian) {
    if (!NeighbourFactors.pays(hessian) || NeighbourFactors.bytes(hessian) > bytesAllowed) {
      double[] norms = hessian.curvature().scale(hessian.images()).squaredNorms();
      return hessian.penalty().plusDiagonal(1, norms)::solve;
    }
    neighbours.follow(hessian);
    PenaltyHessian diagonal =
        hessian.penalty().plusDiagonal(hessian.curvature().mean(), hessian.images().squaredNorms());
    return residual ->
        Vectors.plus(
            neighbours.solve(residual),
            1,
            diagonal.acrossBlocks(diagonal.solve(diagonal.acrossBlocks(residual))));
  }

  private double[] withFactor(
      FaceHessian hessian, double[] rhs, double @Nullable [] guess, Tolerance tolerance) {
    double limit = costs.preconditionedLimit();
    if (!factorIsCurrent && limit > 0) {
      follow(hessian, costs.isRenewalDue() ? Upkeep.RENEW : Upkeep.KEEP);
    }
    double[] step =
        limit == 0 || factor.isExactFor(hessian)
            ? null
            : preconditioned(hessian, rhs, guess, tolerance, limit);
    if (step == null && !(factorIsCurrent && factor.isAsNewFor(hessian))) {
      follow(hessian, Upkeep.EXACT);
    }
    // For a loss that couples its rows, even a new factor only preconditions.
    if (step == null && !factor.isExactFor(hessian)) {
      step = preconditioned(hessian, rhs, guess, tolerance, Double.POSITIVE_INFINITY);
    }
    return step != null ? step : factor.solve(rhs);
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
        curvature.equals(factor.curvature())
                && curvature.isDiagonal()
                && costs.prefersGram(gram.productWork())
            ? gram::times
            : d -> v.transposeTimes(curvature.times(v.times(d)));
    ConjugateGradients iteration =
        new ConjugateGradients(hessian.operator(loss), rhs, guess, MEMORY);
    PenaltyHessian diagonal =
        hessian.penalty().plusDiagonal(OWN_SHARE * curvature.mean(), v.squaredNorms());
    int slowSteps = 0;
    double radialBefore = Double.POSITIVE_INFINITY;
    boolean usedDiagonal = false;
    while (iteration.canGoOn(limit)) {
      double[] tangential = diagonal.acrossBlocks(iteration.residual());
      double radialExcess = tolerance.excess(Vectors.plus(iteration.residual(), -1, tangential));
      double tangentialExcess = tolerance.excessAcrossGroups(tangential);
      if (radialExcess <= 1 && tangentialExcess <= 1) {
        break;
      }
      usedDiagonal = !usedDiagonal && tangentialExcess > radialExcess;
      slowSteps +=
          !usedDiagonal
                  && radialExcess * (curvature.isDiagonal() ? GOOD_STEP : GOOD_COUPLED_STEP)
                      > radialBefore
              ? 1
              : 0;
      radialBefore = usedDiagonal ? Double.POSITIVE_INFINITY : radialExcess;
      iteration.step(
          usedDiagonal ? diagonal.solve(tangential) : factor.solve(iteration.residual()));
    }
    costs.solvedPreconditioned(iteration.steps(), slowSteps, iteration.hasFailed(limit));
    return iteration.hasFailed(limit) ? null : iteration.solution();
  }
}

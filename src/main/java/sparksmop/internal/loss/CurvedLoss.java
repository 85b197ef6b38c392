package sparksmop.internal.loss;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Hessian.FreeStep;

/**
 * A {@link Likelihood} with its offsets and free vectors. It fits the free coefficients by Newton's
 * method, and takes every bound from one inequality: a convex f lies above its tangents, so
 *
 * <pre>
 * f(η) ≥ c(y) − yᵀDη    for every η,
 * </pre>
 *
 * <p>where c(y) is the value at η = 0 of the tangent with the slope −Dy. The two sides are equal
 * where y is the weighted residual at η.
 */
public final class CurvedLoss implements LossFunction {
  /** Where the free columns separate rows, each Newton step moves the predictor by only about 1. */
  private static final int MOST_STEPS = 100;

  /** One more Newton step after a gain this small reaches rounding. */
  private static final double CONVERGED = 1e-14;

  /** The share by which rounding may raise the value. */
  private static final double ROUNDING = 1e-13;

  /** A step that must be cut to this share is no direction of descent. */
  private static final double SHORTEST = 1e-14;

  /** The share of ‖y‖ by which rounding may push an entry beyond the slopes that f has. */
  private static final double SLOPE_ROUNDING = 1e-13;

  private final Likelihood likelihood;
  private final double[] offsets;
  private final boolean hasOffsets;
  private final WeightedSpace space;

  /** The empty model's predictor, once it is known. */
  private volatile double @Nullable [] empty;

  public CurvedLoss(Likelihood likelihood, double[] offsets, WeightedSpace space) {
    this.likelihood = likelihood;
    this.offsets = offsets;
    hasOffsets = Vectors.largestMagnitude(offsets) > 0;
    this.space = space;
  }

  @Override
  public Residual at(double[] prediction) {
    Evaluation best = best(prediction, space.noFree());
    double[] dual = freeStep(best).dual();
    space.confine(dual);
    return new Residual(dual, best.norm(), freeShift(best));
  }

  @Override
  public Residual at(double[] prediction, double[] freeShift) {
    Evaluation at = evaluate(predictor(prediction, freeShift));
    return new Residual(space.weighted(at.residuals()), at.norm(), freeShift);
  }

  public Evaluation evaluate(double[] predictor) {
    return likelihood.at(predictor);
  }

  /**
   * At a weighted and projected prediction, with the best free coefficients, which it seeks from a
   * shift.
   */
  public Evaluation best(double[] prediction, double[] freeShift) {
    return minimiseOverFree(predictor(prediction, freeShift));
  }

  private double[] predictor(double[] prediction, double[] freeShift) {
    double[] predictor = space.unweighted(prediction);
    Vectors.add(1, empty(), predictor);
    return space.addCombination(freeShift, predictor);
  }

  private double[] empty() {
    double[] predictor = empty;
    if (predictor == null) {
      double[] nearStart = space.fit(Vectors.plus(likelihood.start(), -1, offsets));
      predictor = minimiseOverFree(space.addCombination(nearStart, offsets.clone())).predictor();
      empty = predictor;
    }
    return predictor;
  }

  /** See {@link Residual#freeShift}. */
  public double[] freeShift(Evaluation at) {
    return space.fit(Vectors.plus(at.predictor(), -1, empty()));
  }

  @Override
  public double[] free(double[] residual, double[] freeShift) {
    return Vectors.plus(space.fit(Vectors.plus(empty(), 1, residual)), 1, freeShift);
  }

  /** The Hessian, where it is not diagonal. */
  public Optional<Hessian> coupledHessian(double[] predictor, double[] residuals) {
    return likelihood.coupledHessian(predictor, residuals);
  }

  /** The Hessian, or nearly, where the rows have these residuals. */
  public DiagonalHessian diagonalAt(double[] residuals) {
    return new DiagonalHessian(space, likelihood.curvaturesAt(residuals));
  }

  public Hessian hessian(Evaluation at) {
    return coupledHessian(at.predictor(), at.residuals())
        .orElseGet(() -> diagonalAt(at.residuals()));
  }

  private FreeStep freeStep(Evaluation at) {
    return hessian(at).freeStep(space.weighted(at.residuals()));
  }

  /** Newton's method. */
  private Evaluation minimiseOverFree(double[] predictor) {
    Evaluation at = evaluate(predictor);
    for (int count = 0; count < MOST_STEPS && !space.free().isEmpty(); count++) {
      FreeStep step = freeStep(at);
      double[] change = space.combination(step.coefficients());
      Evaluation before = at;
      double highest = before.value() * (1 + ROUNDING);
      double length = 2;
      do {
        length /= 2;
        at = evaluate(Vectors.plus(before.predictor(), length, change));
      } while (!(at.value() <= highest) && length > SHORTEST);
      if (!(at.value() <= highest)) {
        return before;
      }
      if (length * step.gain() <= CONVERGED * at.value() || at.value() >= before.value()) {
        break;
      }
    }
    return at;
  }

  @Override
  public double[] residualAtZero() {
    return Vectors.scaled(-1, offsets);
  }

  @Override
  public double[] predictors(double[] residual) {
    return Vectors.scaled(-1, residual);
  }

  @Override
  public double magnitude() {
    return Vectors.norm(space.roots()) + Vectors.norm(space.weighted(empty()));
  }

  @Override
  public double norm(double[] residual) {
    return evaluate(predictors(residual)).norm();
  }

  @Override
  public double[] dual(double[] residual) {
    return space.weighted(evaluate(predictors(residual)).residuals());
  }

  @Override
  public double leastNorm(double[] y) {
    return Math.sqrt(2 * Math.max(0, tangentAtZero(y, 1)));
  }

  @Override
  public double leastAlignment(double[] y, double rho) {
    return dualValue(y, 1) - rho * rho / 2;
  }

  @Override
  public double dualValue(double[] y, double largestScale) {
    return tangentAtZero(y, Math.min(1, largestScale)) * (1 - 4 * Vectors.EPSILON);
  }

  /** Whether f has a tangent for this dual vector, to rounding, so that its bound is finite. */
  public boolean hasTangent(double[] y) {
    return likelihood.hasTangent(space.unweighted(y), SLOPE_ROUNDING * Vectors.norm(y));
  }

  /** c(scale · y), taken at the offsets; −∞ if there is no such tangent. */
  private double tangentAtZero(double[] y, double scale) {
    double[] residuals = space.unweighted(y);
    Vectors.scale(scale, residuals);
    double atOffsets = hasOffsets ? scale * Vectors.dot(y, space.weighted(offsets)) : 0;
    return likelihood.tangentAtZero(residuals, scale * SLOPE_ROUNDING * Vectors.norm(y))
        - atOffsets;
  }
}

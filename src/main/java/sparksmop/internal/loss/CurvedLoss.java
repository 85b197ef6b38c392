package sparksmop.internal.loss;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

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

  /** The share of ‖y‖ by which rounding may push an entry beyond the slopes that f has. */
  private static final double SLOPE_ROUNDING = 1e-13;

  private final Likelihood likelihood;
  private final double[] offsets;
  private final WeightedSpace space;

  /** The empty model's predictor, once it is known. */
  private volatile double @Nullable [] empty;

  public CurvedLoss(Likelihood likelihood, double[] offsets, WeightedSpace space) {
    this.likelihood = likelihood;
    this.offsets = offsets;
    this.space = space;
  }

  @Override
  public Residual at(double[] prediction) {
    double[] predictor = predictor(prediction);
    double[] residuals = residuals(predictor);
    // The dual must be orthogonal to the free vectors. Projecting it under the Hessian changes a
    // tiny residual only by a share of itself, so it keeps its sign.
    Hessian hessian = hessianAt(predictor, residuals);
    double[] rest = hessian.target(residuals);
    hessian.confine(rest);
    double[] dual = space.weighted(hessian.residuals(rest));
    space.confine(dual);
    return new Residual(dual, Math.sqrt(2 * value(predictor)));
  }

  /** η for a weighted and projected prediction, with the best free coefficients. */
  public double[] predictor(double[] prediction) {
    double[] predictor = Vectors.plus(empty(), 1, space.unweighted(prediction));
    minimiseOverFree(predictor);
    return predictor;
  }

  private double[] empty() {
    double[] predictor = empty;
    if (predictor == null) {
      predictor = offsets.clone();
      moveNear(likelihood.start(), predictor);
      minimiseOverFree(predictor);
      empty = predictor;
    }
    return predictor;
  }

  @Override
  public double[] fitFree(double[] residual) {
    double[] predictor = predictors(residual);
    // Newton's method crawls where all rows are extreme.
    double[] centring = moveNear(empty(), predictor);
    return Vectors.plus(minimiseOverFree(predictor), 1, centring);
  }

  /** Moves a predictor along the free vectors, and returns the coefficients that it added. */
  private double[] moveNear(double[] goal, double[] predictor) {
    double[] added = space.fit(Vectors.plus(goal, -1, predictor));
    Vectors.add(1, space.combination(added), predictor);
    return added;
  }

  private Hessian hessianAt(double[] predictor, double[] residuals) {
    return coupledHessian(predictor, residuals).orElseGet(() -> diagonalAt(residuals));
  }

  /** The Hessian, where it is not diagonal. */
  public Optional<Hessian> coupledHessian(double[] predictor, double[] residuals) {
    return likelihood.coupledHessian(predictor, residuals);
  }

  /** The Hessian, or nearly, where the rows have these residuals. */
  public DiagonalHessian diagonalAt(double[] residuals) {
    return DiagonalHessian.of(space, likelihood.curvaturesAt(residuals));
  }

  /** Newton's method, which moves the predictor and returns the coefficients that it added. */
  private double[] minimiseOverFree(double[] predictor) {
    double[] total = new double[space.free().size() * space.labels()];
    double value = value(predictor);
    for (int step = 0; step < MOST_STEPS && total.length > 0; step++) {
      double[] residuals = residuals(predictor);
      Hessian hessian = hessianAt(predictor, residuals);
      double[] move = hessian.fitFree(hessian.target(residuals));
      double[] change = space.combination(move);
      double length = 2;
      double before = value;
      do {
        length /= 2;
        value = value(Vectors.plus(predictor, length, change));
      } while (!(value <= before * (1 + 10 * CONVERGED)) && length > CONVERGED);
      Vectors.add(length, change, predictor);
      Vectors.add(length, move, total);
      double gain = length * Vectors.dot(space.weighted(residuals), space.weighted(change));
      if (gain <= CONVERGED * value || value >= before) {
        break;
      }
    }
    return total;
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
    return Math.sqrt(2 * value(predictors(residual)));
  }

  @Override
  public double[] dual(double[] residual) {
    return space.weighted(residuals(predictors(residual)));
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

  /** f(η). */
  public double value(double[] predictor) {
    return likelihood.value(predictor);
  }

  /** Each row's negative derivative, without its weight. */
  public double[] residuals(double[] predictor) {
    return likelihood.residuals(predictor);
  }

  /** Whether f has a tangent for this dual vector, to rounding, so that its bound is finite. */
  public boolean hasTangent(double[] y) {
    return likelihood.hasTangent(space.unweighted(y), SLOPE_ROUNDING * Vectors.norm(y));
  }

  /** c(scale · y), taken at the offsets; −∞ if there is no such tangent. */
  private double tangentAtZero(double[] y, double scale) {
    double[] residuals = Vectors.scaled(scale, space.unweighted(y));
    return likelihood.tangentAtZero(residuals, scale * SLOPE_ROUNDING * Vectors.norm(y))
        - scale * Vectors.dot(y, space.weighted(offsets));
  }
}

package sparksmop.internal.loss;

import sparksmop.internal.linalg.Vectors;

/** f = ½‖D(b − Ax)‖², for which projection takes care of the free coefficients. */
public final class SquaredLoss implements LossFunction {
  private final double[] labels;
  private final WeightedSpace space;
  private final double[] projected;

  /** The rounding error in bᵀy, for each unit of ‖y‖. */
  private final double rounding;

  SquaredLoss(double[] labels, WeightedSpace space) {
    this.labels = labels;
    this.space = space;
    projected = space.projected(labels);
    rounding = 2 * Vectors.EPSILON * Vectors.norm(space.weighted(labels));
  }

  @Override
  public double[] labels() {
    return labels;
  }

  @Override
  public Residual at(double[] prediction) {
    double[] residual = Vectors.plus(projected, -1, prediction);
    return new Residual(residual, Vectors.norm(residual));
  }

  @Override
  public double[] fitFree(double[] residual) {
    return space.fit(residual);
  }

  @Override
  public double norm(double[] residual) {
    return Vectors.norm(space.weighted(residual));
  }

  @Override
  public double leastNorm(double[] y) {
    return Vectors.dot(projected, y) / Vectors.norm(y);
  }

  @Override
  public double leastAlignment(double[] y, double rho) {
    return Vectors.dot(projected, y) - (rounding + rho) * Vectors.norm(y);
  }

  @Override
  public double dualValue(double[] y, double largestScale) {
    double alignment = leastAlignment(y, 0);
    double squaredNorm = Vectors.dot(y, y);
    double scale = alignment > 0 ? Math.min(largestScale, alignment / squaredNorm) : 0;
    return scale * (alignment - scale * squaredNorm / 2);
  }

  @Override
  public double[] dual(double[] residual) {
    return space.weighted(residual);
  }
}

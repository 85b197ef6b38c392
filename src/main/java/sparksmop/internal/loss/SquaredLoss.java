package sparksmop.internal.loss;

import sparksmop.internal.linalg.Vectors;

/** f = ½‖D(b − Ax)‖², for which projection takes care of the free coefficients. */
public final class SquaredLoss implements LossFunction {
  private final double[] labels;
  private final WeightedSpace space;
  private final double[] projected;

  SquaredLoss(double[] labels, WeightedSpace space) {
    this.labels = labels;
    this.space = space;
    projected = space.projected(labels);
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
}

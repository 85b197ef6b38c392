package sparksmop.internal.loss;

import sparksmop.internal.linalg.Vectors;

/**
 * The Hessian of a sum over rows, whose R only scales each row.
 *
 * @param space the rows under their weights times their curvatures
 */
public record DiagonalHessian(WeightedSpace space, double[] curvatures) implements Hessian {
  public static DiagonalHessian of(WeightedSpace plain, double[] curvatures) {
    return new DiagonalHessian(plain.reweighted(curvatures), curvatures);
  }

  @Override
  public double[] image(double[] change) {
    return space.weighted(change);
  }

  @Override
  public double[] target(double[] residuals) {
    return space.weighted(Vectors.over(residuals, curvatures));
  }

  @Override
  public double[] residuals(double[] u) {
    return Vectors.times(curvatures, space.unweighted(u));
  }

  @Override
  public void confine(double[] u) {
    space.confine(u);
  }

  @Override
  public double[] fitFree(double[] u) {
    return space.fitWeighted(u);
  }
}

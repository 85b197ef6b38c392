package sparksmop.internal.loss;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;

/** The Hessian of a sum over rows, whose R only scales each row. Not for sharing among threads. */
public final class DiagonalHessian implements Hessian {
  private final WeightedSpace space;
  private final double[] curvatures;

  /** Each is made when it is first needed, as a loss with many classes needs few of them. */
  private final @Nullable Label[] labels;

  /**
   * One label's part.
   *
   * @param roots of the rows' curvatures
   * @param weightedRoots those times the roots of the rows' weights
   * @param free the span of the free vectors' images
   */
  public record Label(double[] roots, double[] weightedRoots, Subspace free) {}

  /** For positive curvatures, which do not include the rows' weights. */
  DiagonalHessian(WeightedSpace space, double[] curvatures) {
    this.space = space;
    this.curvatures = curvatures;
    labels = new Label[space.labels()];
  }

  public Label label(int k) {
    Label label = labels[k];
    if (label == null) {
      double[] roots = Vectors.roots(space.part(curvatures, k));
      double[] weightedRoots = Vectors.times(roots, space.part(space.roots(), k));
      label = new Label(roots, weightedRoots, space.spanUnder(weightedRoots, k));
      labels[k] = label;
    }
    return label;
  }

  /** The weighted mean of the rows' curvatures. */
  public double mean() {
    return Vectors.dot(space.weights(), curvatures) / space.totalWeight();
  }

  @Override
  public double[] image(double[] fit) {
    return space.byLabel(k -> Vectors.times(space.part(fit, k), label(k).roots));
  }

  @Override
  public double[] target(double[] dual) {
    return space.byLabel(k -> Vectors.over(space.part(dual, k), label(k).roots));
  }

  @Override
  public double[] dual(double[] u) {
    return image(u);
  }

  @Override
  public void confine(double[] u) {
    space.changeByLabel(u, (own, k) -> label(k).free.removeFrom(own));
  }

  @Override
  public double[] fitFree(double[] fit) {
    return nearestFree(image(fit));
  }

  @Override
  public FreeStep freeStep(double[] dual) {
    return FreeStep.of(this, dual, this::nearestFree);
  }

  private double[] nearestFree(double[] u) {
    return space.freeByLabel(k -> label(k).free.fit(space.part(u, k)));
  }
}

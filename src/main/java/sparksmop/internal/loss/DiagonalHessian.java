package sparksmop.internal.loss;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;

/** The Hessian of a sum over rows, whose R only scales each row. Not for sharing among threads. */
public final class DiagonalHessian implements Hessian {
  private final WeightedSpace space;
  private final double[] curvatures;
  private final double mean;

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
    mean = Vectors.dot(space.weights(), curvatures) / space.totalWeight();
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
    return mean;
  }

  @Override
  public double[] image(double[] fit) {
    return space.byLabel(k -> Vectors.times(space.part(fit, k), label(k).roots));
  }

  @Override
  public double[] standingFor(double[] dual) {
    return space.byLabel(k -> Vectors.over(space.part(dual, k), label(k).roots));
  }

  @Override
  public double[] dual(double[] u) {
    return image(u);
  }

  @Override
  public void confine(double[] u) {
    removeFree(u);
  }

  @Override
  public double[] fitFree(double[] fit) {
    return coefficients(removeFree(image(fit)));
  }

  @Override
  public FreeStep freeStep(double[] dual) {
    double[] u = standingFor(dual);
    double[][] coordinates = removeFree(u);
    double gain = Stream.of(coordinates).mapToDouble(own -> Vectors.dot(own, own)).sum();
    return new FreeStep(coefficients(coordinates), dual(u), gain);
  }

  /** Returns the coordinates of what it removed from each label's part. */
  private double[][] removeFree(double[] u) {
    double[][] coordinates = new double[labels.length][];
    space.changeByLabel(u, (own, k) -> coordinates[k] = label(k).free.removeFrom(own));
    return coordinates;
  }

  private double[] coefficients(double[][] coordinates) {
    return space.freeByLabel(k -> label(k).free.multiples(coordinates[k]));
  }
}

package sparksmop.internal.loss.cox;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.Likelihood;
import sparksmop.internal.loss.WeightedSpace;

/**
 * The partial likelihood's curvature along Δη is a sum of its variances within risk sets. Each
 * variance splits into the squared differences between the means of a node's two children. So R has
 * a row for each node, and a product with it is one loop over the tree.
 */
final class CoxHessian implements Hessian {

  private final Risks risks;
  private final RiskTree tree;
  private final WeightedSpace space;

  /** By node, the factor of that difference. */
  private final double[] factors;

  private final Subspace free;

  CoxHessian(Risks risks, double[] residuals, WeightedSpace space) {
    this.risks = risks;
    tree = risks.tree;
    this.space = space;
    factors = new double[tree.size()];
    risks.expected(factors);
    double[] slopes = slopes(space.weighted(residuals));
    Arrays.setAll(
        factors,
        k ->
            Math.sqrt(
                Math.max(factors[k], Likelihood.LEAST_CURVATURE_SHARE * Math.abs(slopes[k]))));
    // Under very unequal risks, rounding would make a dependent vector look independent.
    free =
        new Subspace(
            IntStream.range(0, space.free().size())
                .mapToObj(
                    i ->
                        space.span(0).isSpanning(i)
                            ? imageOfChange(space.free().get(i))
                            : new double[tree.rows()])
                .toList());
  }

  @Override
  public double[] image(double[] fit) {
    return imageOfChange(space.unweighted(fit));
  }

  /** It is exactly 0 for a change of η that is constant within each stratum. */
  private double[] imageOfChange(double[] change) {
    double[] means = tree.extended(change);
    double[] image = new double[tree.rows()];
    for (int k = 0; k < factors.length; k++) {
      double difference = means[tree.right[k]] - means[tree.left[k]];
      means[tree.node(k)] = means[tree.left[k]] + risks.rightShares[k] * difference;
      image[k] = factors[k] * difference;
    }
    return image;
  }

  @Override
  public double[] standingFor(double[] dual) {
    double[] u = slopes(dual);
    for (int k = 0; k < factors.length; k++) {
      u[k] = factors[k] > 0 ? u[k] / factors[k] : 0;
    }
    return u;
  }

  /** By node, how fast the loss falls as its right child's mean rises above its left's. */
  private double[] slopes(double[] dual) {
    double[] sums = tree.extended(space.weighted(dual));
    double[] slopes = new double[tree.rows()];
    for (int k = 0; k < factors.length; k++) {
      double left = sums[tree.left[k]];
      double right = sums[tree.right[k]];
      sums[tree.node(k)] = left + right;
      slopes[k] = risks.leftShares[k] * right - risks.rightShares[k] * left;
    }
    return slopes;
  }

  @Override
  public double[] dual(double[] u) {
    double[] sums = new double[tree.node(factors.length)];
    for (int k = factors.length - 1; k >= 0; k--) {
      double moved = factors[k] * u[k];
      sums[tree.left[k]] = risks.leftShares[k] * sums[tree.node(k)] - moved;
      sums[tree.right[k]] = risks.rightShares[k] * sums[tree.node(k)] + moved;
    }
    return space.unweighted(Arrays.copyOf(sums, tree.rows()));
  }

  @Override
  public void confine(double[] u) {
    free.removeFrom(u);
  }

  @Override
  public double[] fitFree(double[] fit) {
    return free.fit(image(fit));
  }

  @Override
  public FreeStep freeStep(double[] dual) {
    double[] u = standingFor(dual);
    double[] coordinates = free.removeFrom(u);
    double gain = Vectors.dot(coordinates, coordinates);
    return new FreeStep(free.multiples(coordinates), dual(u), gain);
  }
}

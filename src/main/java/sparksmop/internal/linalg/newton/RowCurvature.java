package sparksmop.internal.linalg.newton;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;

/** A curvature that differs from row to row, as the logistic loss's does. */
public final class RowCurvature implements Curvature {
  private final double[] roots;
  private final double[] weightedRoots;
  private final Subspace free;

  /**
   * From the root of each row's curvature.
   *
   * @param weightRoots those of the rows' weights, which the pool's columns carry already
   */
  public RowCurvature(double[] roots, double[] weightRoots, Subspace removed) {
    this.roots = roots;
    weightedRoots = Vectors.times(roots, weightRoots);
    free = new Subspace(removed.basis().stream().map(one -> Vectors.times(roots, one)).toList());
  }

  /** Leaves what the free vectors cannot fit of a scaled vector. */
  public void confine(double[] scaled) {
    free.removeFrom(scaled);
  }

  public double[] roots() {
    return roots;
  }

  @Override
  public DesignVector scale(DesignVector column) {
    return column.withRowsScaled(roots, weightedRoots, free);
  }

  @Override
  public Subspace removed(Subspace unscaled) {
    return free;
  }

  @Override
  public double[] scale(double[] fit) {
    double[] scaled = Vectors.times(roots, fit);
    confine(scaled);
    return scaled;
  }

  @Override
  public double[] times(double[] fit) {
    return Vectors.times(roots, scale(fit));
  }
}

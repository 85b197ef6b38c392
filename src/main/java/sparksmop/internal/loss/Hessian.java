package sparksmop.internal.loss;

/**
 * A loss's second derivative in η, written as RᵀR. Near η the loss is then least squares in RΔη,
 * and a vector u of that space stands for the gradient −Rᵀu.
 */
public interface Hessian {
  /** RΔη. */
  double[] image(double[] change);

  /** The u that stands for these residuals. */
  double[] target(double[] residuals);

  /** The residuals that u stands for. */
  double[] residuals(double[] u);

  /** Makes u orthogonal to the images of the free vectors. */
  void confine(double[] u);

  /** The free coefficients whose image is nearest to u. */
  double[] fitFree(double[] u);
}

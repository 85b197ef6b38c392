package sparksmop.internal.loss;

/**
 * A loss's second derivative in the weighted fit Dη, written as RᵀR. Near η the loss is then least
 * squares in R·fit, and a vector u of that space stands for the dual vector Rᵀu.
 */
public interface Hessian {
  /** R·fit. */
  double[] image(double[] fit);

  /** The u that stands for a dual vector. */
  double[] standingFor(double[] dual);

  /** Rᵀu. */
  double[] dual(double[] u);

  /** Makes u orthogonal to the images of the free vectors. */
  void confine(double[] u);

  /** The free coefficients whose image is nearest to that of a change of the fit. */
  double[] fitFree(double[] fit);

  /** Newton's step on the free coefficients, where the loss has this dual vector. */
  FreeStep freeStep(double[] dual);

  /** By how much the dual vector falls for a change of the fit, if the free coefficients follow. */
  default double[] reducedTimes(double[] fit) {
    double[] u = image(fit);
    confine(u);
    return dual(u);
  }

  /**
   * A step on the free coefficients alone.
   *
   * @param dual what it should leave of the dual vector. A tiny entry changes only by a share of
   *     itself, and so keeps its sign
   * @param gain by how much it should lower 2f
   */
  record FreeStep(double[] coefficients, double[] dual, double gain) {}
}

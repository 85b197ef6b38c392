package sparksmop.internal.linalg.newton;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/** H = VᵀCV + M on a face: V holds the images of its directions, and C is the loss's curvature. */
public record FaceHessian(ThinMatrix images, Curvature curvature, PenaltyHessian penalty) {
  /**
   * Added to the diagonal, as a share of it. Well above the rounding of a factor that has been
   * updated thousands of times, so that a dependent column gives a long step and not a wild one.
   */
  static final double RIDGE = 1e-11;

  /** Hd, given VᵀCVd and the ridge for each entry. */
  double[] completed(double[] lossPart, double[] d, double[] ridge) {
    Vectors.add(1, penalty.times(d), lossPart);
    Vectors.add(1, Vectors.times(ridge, d), lossPart);
    return lossPart;
  }

  /** The multiply-adds of one product. */
  double productWork() {
    return 2.0 * (images.work() + images.rows());
  }

  /** Those of a Cholesky factor, with the Gram matrix. */
  double factorWork() {
    double size = images.size();
    return size * (images.work() / 2.0 + size * size / 6);
  }

  /** Those of a solve with that factor. */
  double substitutionWork() {
    return (double) images.size() * images.size();
  }
}

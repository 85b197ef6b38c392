package sparksmop.internal.loss;

import java.util.Optional;

/**
 * A smooth convex loss f on given labels and row weights, as a function of the linear predictor η.
 * It is all that {@link CurvedLoss} needs to solve and to prove.
 */
public interface Likelihood {
  /** Keeps a row that is fitted beyond all doubt from dropping out of the weighted space. */
  double LEAST_CURVATURE = 1e-100;

  /** A curvature is at least this share of its slope, which bounds Newton's step. */
  double LEAST_CURVATURE_SHARE = 1e-3;

  Evaluation at(double[] predictor);

  /** The Hessian's diagonal, or nearly, over each row's weight. It must be kept above 0. */
  double[] curvaturesAt(double[] residuals);

  /** The Hessian, where it is not diagonal. */
  default Optional<Hessian> coupledHessian(double[] predictor, double[] residuals) {
    return Optional.empty();
  }

  /**
   * The least of f(η) + Σ weight · residual · η, or −∞ if f has no such slope.
   *
   * @param slack by how much rounding may have moved a residual times the root of its weight
   */
  double tangentAtZero(double[] residuals, double slack);

  /** Whether that tangent exists. */
  default boolean hasTangent(double[] residuals, double slack) {
    return tangentAtZero(residuals, slack) > Double.NEGATIVE_INFINITY;
  }

  /** A predictor from which Newton's method soon fits the empty model. */
  double[] start();
}

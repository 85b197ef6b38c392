package sparksmop.internal.loss;

/**
 * A smooth loss, other than least squares, that is a weighted sum over rows of a function of the
 * linear predictor η. These methods are all that the proximal Newton method needs of it.
 */
public interface CurvedLoss extends LossFunction {
  /** η for a weighted and projected prediction, with the best free coefficients. */
  double[] predictor(double[] prediction);

  /** f(η). */
  double value(double[] predictor);

  /** Each row's negative derivative, without its weight. */
  double[] residuals(double[] predictor);

  /** Each row's second derivative where it has this residual, kept above 0. */
  double[] curvaturesAt(double[] residuals);

  /** Whether a dual vector gives a finite bound, to rounding. */
  boolean isInDomain(double[] y);
}

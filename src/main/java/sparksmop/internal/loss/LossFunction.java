package sparksmop.internal.loss;

/**
 * A {@link LossFamily}'s f on given labels and row weights. Its "residual norm" is √(2f): the
 * length of the residual for least squares, and the root of the deviance in general.
 *
 * <p>A model is given to it by its residual b − offset − Ax. For any loss but least squares, b is 0
 * there, so that large labels take no digits from the predictor.
 */
public sealed interface LossFunction permits SquaredLoss.OnLabels, CurvedLoss {

  /** The fit of Wx, a weighted and projected prediction, with the best free coefficients. */
  Residual at(double[] prediction);

  /** The same with a given {@link Residual#freeShift}. Its dual vector is not projected. */
  Residual at(double[] prediction, double[] freeShift);

  /** The residual of x = 0, with no free coefficients either. Not to be written to. */
  double[] residualAtZero();

  /** The linear predictors, offsets included, of a model with this residual. */
  double[] predictors(double[] residual);

  /** The weighted length of what Ax is added to, which sets the size of rounding errors. */
  double magnitude();

  /** The free coefficients to add to a model with this residual and {@link Residual#freeShift}. */
  double[] free(double[] residual, double[] freeShift);

  /** The residual norm of a model with this residual. */
  double norm(double[] residual);

  /** The residual norm that no model can beat, if y is orthogonal to every column. */
  double leastNorm(double[] y);

  /** A lower bound on yᵀWx over every x whose residual norm is at most rho. */
  double leastAlignment(double[] y, double rho);

  /** A lower bound on f(Wx) + s·yᵀWx over every x, for a well-chosen s from 0 to largestScale. */
  double dualValue(double[] y, double largestScale);

  /** The dual vector of a model with this residual: the negative gradient, weighted. */
  double[] dual(double[] residual);

  /**
   * How well a prediction fits.
   *
   * @param dual the loss's negative gradient in the weighted space
   * @param freeShift what the free coefficients of the projected prediction have beyond those of
   *     the empty model. Least squares needs none, and leaves it empty
   */
  record Residual(double[] dual, double norm, double[] freeShift) {}
}

package sparksmop.internal.loss;

/**
 * A {@link LossFamily}'s f on given labels and row weights. Its "residual norm" is √(2f): the
 * length of the residual for least squares, and the root of the deviance in general.
 */
public sealed interface LossFunction permits SquaredLoss.OnLabels, CurvedLoss {

  /** The fit of Wx, a weighted and projected prediction, with the best free coefficients. */
  Residual at(double[] prediction);

  /** The free coefficients that are best added to a model whose b − Ax is this. */
  double[] fitFree(double[] residual);

  /** The residual norm of a model whose b − Ax is this. */
  double norm(double[] residual);

  /** The residual norm that no model can beat, if y is orthogonal to every column. */
  double leastNorm(double[] y);

  /** A lower bound on yᵀWx over every x whose residual norm is at most rho. */
  double leastAlignment(double[] y, double rho);

  /** A lower bound on f(Wx) + s·yᵀWx over every x, for a well-chosen s from 0 to largestScale. */
  double dualValue(double[] y, double largestScale);

  /** The dual vector of a model whose b − Ax is this: the negative gradient, weighted. */
  double[] dual(double[] residual);

  /**
   * How well a prediction fits.
   *
   * @param dual the loss's negative gradient in the weighted space
   */
  record Residual(double[] dual, double norm) {}
}

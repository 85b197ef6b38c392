package sparksmop;

/** How the fit to the labels is measured. */
public enum Loss {
  /** The sum of squared residuals, ‖Ax − b‖². */
  SQUARED,
  /**
   * For labels of two values, of which the larger is the positive class. Ax is the log-odds, and
   * the deviance takes the place of ‖Ax − b‖² everywhere.
   */
  LOGISTIC,

  /** For counts and other labels from 0 up. Ax is the logarithm of the label's mean. */
  POISSON,

  /**
   * For times to an event, by the partial likelihood. Ax is the logarithm of the relative risk, and
   * has no intercept. The data needs {@link Data#withEvent}.
   */
  COX,

  /**
   * For labels of any number of classes. Each class has its own coefficients, and its probability
   * is in proportion to exp Ax. {@link Smop#solveAll} gives an answer for each, by ascending label.
   */
  MULTINOMIAL
}

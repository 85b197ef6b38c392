package sparksmop;

/** How the fit to the labels is measured. */
public enum Loss {
  /** The sum of squared residuals, ‖Ax − b‖². */
  SQUARED,
  /**
   * For labels of two values, of which the larger is the positive class. Ax is the log-odds, and
   * the deviance takes the place of ‖Ax − b‖² everywhere.
   */
  LOGISTIC
}

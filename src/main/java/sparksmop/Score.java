package sparksmop;

/** The figure on held-out rows by which a path's point is chosen. Later releases may add values. */
public enum Score {
  /** The mean squared error, or under any other loss the mean deviance. */
  ERROR,
  /** The mean absolute error, for the squared and the Poisson loss. */
  ABSOLUTE_ERROR,
  /** The share of rows that are misclassified. */
  ERROR_RATE,
  /** The area under the ROC curve, for the logistic loss. */
  AUC,
  /** Harrell's C, for the Cox loss. */
  CONCORDANCE
}

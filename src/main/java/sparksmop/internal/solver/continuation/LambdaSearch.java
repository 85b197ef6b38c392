package sparksmop.internal.solver.continuation;

/**
 * Moves lambda to where the residual norm φ is rho, or to a lowest value if that comes first. A rho
 * of 0 thus asks for that lowest lambda.
 *
 * <p>On a fixed face φ² = c + sensitivity · lambda²: exactly for the lasso, and nearby otherwise.
 */
final class LambdaSearch {
  /** Lambda moves by at most this factor at once, or most columns that enter would leave again. */
  static final double LONGEST_STEP = 0.8;

  /** The step down from the empty model, which has no sensitivity to go by. */
  private static final double FIRST_STEP = 0.975;

  private final double rho;
  private final double lowest;
  private double lambda;
  private double sensitivity;

  /** The lambda that meets rho lies between these, as far as optimal points have shown. */
  private double below;

  private double above;

  LambdaSearch(double from, double rho, double lowest) {
    lambda = from;
    this.rho = rho;
    this.lowest = lowest;
    forgetBracket();
  }

  double lambda() {
    return lambda;
  }

  double lowest() {
    return lowest;
  }

  boolean seeksRho() {
    return rho > 0;
  }

  /** log(φ / rho). */
  double mismatch(double residualNorm) {
    return Math.log(residualNorm / rho);
  }

  /**
   * Whether a point that is optimal at lambda is the one wanted. A residual that is off by a share
   * e moves p(x) by the share e·φ² / (lambda·p(x)), so both are bounded.
   */
  boolean isMet(double residualNorm, double penalty, double accuracy) {
    double allowed = accuracy * Math.min(rho, lambda * penalty / residualNorm);
    return Math.abs(residualNorm - rho) <= allowed || (lambda == lowest && residualNorm > rho);
  }

  /** Takes the residual norm of a point that is optimal at lambda. */
  void narrowBracket(double residualNorm, double accuracy) {
    below = residualNorm < rho * (1 - accuracy) ? lambda : below;
    above = residualNorm > rho * (1 + accuracy) ? lambda : above;
  }

  /** For a new working set, on which φ is another function. */
  void forgetBracket() {
    below = 0;
    above = Double.POSITIVE_INFINITY;
  }

  /** The next lambda where there is no rho to seek, or no face to seek it on. */
  double lowered() {
    return Math.max(lowest, lambda * (seeksRho() ? FIRST_STEP : LONGEST_STEP));
  }

  /** The next lambda, from φ² at the present one and its sensitivity. */
  double towardsRho(double squaredNorm, double newSensitivity) {
    sensitivity = newSensitivity;
    double squared = lambda * lambda + (rho * rho - squaredNorm) / sensitivity;
    double next = withinAStep(squared > 0 ? Math.sqrt(squared) : 0, lambda);
    return next < below || next > above
        ? withinAStep((lambda + (next < below ? below : above)) / 2, lambda)
        : next;
  }

  /** The nearest lambda that is allowed, and at most the longest step from another. */
  double withinAStep(double wanted, double from) {
    return Math.max(Math.max(lowest, from * LONGEST_STEP), Math.min(wanted, from / LONGEST_STEP));
  }

  void moveTo(double next) {
    lambda = next;
  }

  /** Moves towards rho by the last sensitivity, if there is one. */
  void correct(double squaredNorm) {
    lambda = sensitivity > 0 ? towardsRho(squaredNorm, sensitivity) : lambda;
  }
}

package sparksmop.internal.solver.lasso;

/**
 * Which solution of the lasso is wanted: the one whose residual has length rho, unless lambda
 * reaches its lowest first. A rho of 0 thus asks for that lambda.
 */
record Aim(double rho, double lowestLambda) {
  boolean isLambda() {
    return rho == 0;
  }

  /**
   * Whether a point that is optimal at its lambda is the one wanted. A residual that is off by a
   * share e moves the objective p(x) by e·‖y‖² / (lambda·p(x)), so both shares are bounded.
   */
  boolean isMet(double lambda, double residualNorm, double penalty, double accuracy) {
    double allowed = accuracy * Math.min(rho, lambda * penalty / residualNorm);
    return Math.abs(residualNorm - rho) <= allowed
        || (lambda == lowestLambda && residualNorm > rho);
  }
}

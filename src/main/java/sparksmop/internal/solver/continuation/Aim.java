package sparksmop.internal.solver.continuation;

/**
 * Which penalised solution is wanted: the one whose residual has length rho, unless lambda reaches
 * its lowest first. A rho of 0 thus asks for that lambda.
 */
public record Aim(double rho, double lowestLambda) {
  boolean isLambda() {
    return rho == 0;
  }

  /**
   * Whether a point that is optimal at its lambda is the one wanted. A residual that is off by a
   * share e moves the objective p(x) by e·‖y‖² / (lambda·p(x)), so both shares are bounded.
   */
  public boolean isMet(double lambda, double residualNorm, double penalty, double accuracy) {
    double allowed = accuracy * Math.min(rho, lambda * penalty / residualNorm);
    return Math.abs(residualNorm - rho) <= allowed
        || (lambda == lowestLambda && residualNorm > rho);
  }
}

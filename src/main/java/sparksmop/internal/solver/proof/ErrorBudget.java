package sparksmop.internal.solver.proof;

/**
 * How the tolerance is shared out. The shares are the only fractions of it in the solver.
 *
 * <p>A final solve on the pool aims at a quarter, and is accepted with a gap of up to three
 * quarters. Rounding and the columns outside the pool may each raise the polar by a sixteenth,
 * which leaves an eighth for a residual that stands in for 0.
 */
public record ErrorBudget(double tolerance) {
  /** The accuracy asked of a final solve on the pool. */
  public double poolSolve() {
    return tolerance / 4;
  }

  /** The gap at which a solve on the pool that was asked for some accuracy is accepted. */
  public static double acceptedGap(double accuracy) {
    return 3 * accuracy;
  }

  /** A subproblem solved at least this accurately may become the answer. */
  public double nearlyFinal() {
    return 2 * poolSolve();
  }

  /** The share by which rounding, or the columns outside the pool, may raise the polar. */
  public double polar() {
    return tolerance / 16;
  }

  /** The share of the objective that may be lost where a short residual stands in for 0. */
  public double exactFit() {
    return tolerance / 8;
  }

  /** The share by which rows that the free vectors separate may lengthen the residual. */
  public double separatedRows() {
    return tolerance / 256;
  }

  /**
   * The share beyond rho at which a relaxed goal aims. The constraint has a tolerance of its own,
   * apart from the gap's.
   */
  public double relaxation() {
    return tolerance / 2;
  }
}

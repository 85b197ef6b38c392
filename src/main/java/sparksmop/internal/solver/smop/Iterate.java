package sparksmop.internal.solver.smop;

/** The variables of a subproblem, which its solvers replace as they go. */
public final class Iterate {
  /** The coefficients. */
  public double[] x;

  /** The dual variable, which tends to the residual b − Wx. */
  public double[] y;

  /** Wᵀy. */
  public double[] z;

  public Iterate(double[] x, double[] y, double[] z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }
}

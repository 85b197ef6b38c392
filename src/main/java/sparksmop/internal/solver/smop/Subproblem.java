package sparksmop.internal.solver.smop;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.solver.problem.Rounding;

/** Minimise ½‖Wx − b‖² + lambda · p(x) over a few columns W. */
public record Subproblem(ThinMatrix matrix, double[] labels, Gauge gauge, double lambda) {

  public double[] residual(double[] x) {
    return matrix.subtractFrom(labels, x);
  }

  /** By what share, beyond rounding, Wᵀy falls short of being lambda times a subgradient at x. */
  public double optimalityError(Iterate iterate) {
    double[] errors = Rounding.ofCorrelations(matrix, iterate.y);
    Norm norm = gauge.tangentAt(iterate.x);
    double weighted = lambda * norm.value(iterate.x);
    double misalignment = Math.abs(weighted - Vectors.dot(iterate.x, iterate.z));
    for (int j = 0; j < errors.length; j++) {
      misalignment -= errors[j] * Math.abs(iterate.x[j]);
    }
    double excess = norm.polarAtBest(iterate.z, errors) / lambda - 1;
    return Math.max(excess, misalignment > 0 ? misalignment / weighted : 0);
  }
}

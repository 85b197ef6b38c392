package sparksmop.internal.solver.newton;

import java.util.function.ToDoubleFunction;
import sparksmop.internal.linalg.Vectors;

/**
 * The residual that an iterative solve may leave. A factor leaves only rounding.
 *
 * @param acrossGroups a larger error allowed in the part that would only turn groups
 */
public record Tolerance(ToDoubleFunction<double[]> norm, double error, double acrossGroups) {
  /** An error in the Euclidean norm, after each entry is multiplied by its weight. */
  public static Tolerance weighted(double[] weights, double error) {
    return new Tolerance(residual -> Vectors.norm(Vectors.times(weights, residual)), error, error);
  }

  /** The residual's norm as a multiple of the error allowed. */
  double excess(double[] residual) {
    return norm.applyAsDouble(residual) / Math.max(error, Double.MIN_NORMAL);
  }

  double excessAcrossGroups(double[] residual) {
    return norm.applyAsDouble(residual)
        / Math.max(Math.max(error, acrossGroups), Double.MIN_NORMAL);
  }
}

package sparksmop.internal.penalty;

import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanResult;

/**
 * The mathematics of a penalty p on a list of columns, with every other coefficient at 0. Under
 * non-negativity it is infinite at a negative coefficient. The columns of a unit are adjacent.
 */
public interface Gauge extends Screening {
  /** The same penalty on these columns, which are whole units. */
  Gauge on(long[] ids);

  double value(double[] x);

  /**
   * The u that minimises Σ (u − v)² / (2 · step) + lambda · p(u), for steps from {@link #steps}.
   */
  void prox(double[] v, double[] steps, double lambda, double[] u);

  /** The smooth piece of p that holds x, from which the Jacobian of the prox follows. */
  Face face(double[] x);

  /** For each column, its unit's score: the larger, the sooner correlations z make it enter. */
  double[] scores(double[] z);

  /** p°(z), the largest zᵀx over p(x) ≤ 1. */
  default double polar(double[] z) {
    return Vectors.max(scores(z));
  }

  @Override
  default Bounds polar(double[] z, ScanResult rest, int residual) {
    double polar = Math.max(polar(z), rest.largest()[residual]);
    return new Bounds(polar, polar);
  }

  /** Steps for the prox that make the columns look equally long, as far as the penalty allows. */
  default double[] steps(double[] squaredNorms) {
    double[] steps = new double[squaredNorms.length];
    for (int j = 0; j < steps.length; j++) {
      steps[j] = squaredNorms[j] > 0 ? 1 / squaredNorms[j] : 1;
    }
    return steps;
  }
}

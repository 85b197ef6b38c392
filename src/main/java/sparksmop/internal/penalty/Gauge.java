package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/**
 * The mathematics of a penalty p on a list of columns, with every other coefficient at 0. Under
 * non-negativity it is infinite at a negative coefficient. The columns of a unit are adjacent.
 */
public interface Gauge extends Norm {
  /** The same penalty on these columns, which are whole units. */
  Gauge on(long[] ids);

  /**
   * The u that minimises Σ (u − v)² / (2 · step) + lambda · p(u), for steps from {@link #steps}.
   */
  void prox(double[] v, double[] steps, double lambda, double[] u);

  /** The smooth piece of p that holds x, from which the Jacobian of the prox follows. */
  Face face(double[] x);

  /**
   * A larger face on which the objective falls, given the correlations z at the optimum of this
   * one.
   *
   * @param slack for each column, by how much its correlation may exceed its threshold unheeded
   * @param norms the columns' lengths, by which the most promising moves are chosen
   * @param limit the most directions, or groups, to add
   * @return null if there is none
   */
  @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit);

  /** Whether p is a sum of one function for each coefficient, as the lasso's is. */
  default boolean isSeparable() {
    return false;
  }

  /**
   * Whether p is linear on each face, apart from a ridge, so that an active-set method is exact.
   */
  default boolean isPolyhedral() {
    return true;
  }

  /**
   * The weight of ‖x‖²/2 in p. With one, p is no norm: its polar is then that of its tangent at 0.
   */
  default double ridge() {
    return 0;
  }

  /** The norm with p's subgradients at x. */
  default Norm tangentAt(double[] x) {
    return this;
  }

  /**
   * The tangent that proves x from correlations z: that at x, or one nearby that is far less
   * sensitive to the rounding in z and overstates p by a further share of p(x).
   */
  default Norm tangentFor(double[] x, double[] z, double share) {
    return this;
  }

  /** The ids of the columns that {@link #fillUnfitted} may need beside these chosen ones. */
  default long[] linksBetween(long[] chosen) {
    return new long[0];
  }

  /** Gives the positions whose columns take no part in the fit the values that make p smallest. */
  default void fillUnfitted(IntPredicate isUnfitted, double[] x) {}

  /** Steps for the prox that make the columns look equally long, as far as the penalty allows. */
  default double[] steps(double[] squaredNorms) {
    double[] steps = new double[squaredNorms.length];
    for (int j = 0; j < steps.length; j++) {
      steps[j] = squaredNorms[j] > 0 ? 1 / squaredNorms[j] : 1;
    }
    return steps;
  }

  /** One step for all, where p compares coefficients: a power of two, which rarely changes. */
  static double[] sharedStep(double[] squaredNorms) {
    double mean = Arrays.stream(squaredNorms).average().orElse(0);
    return Vectors.filled(
        squaredNorms.length, mean > 0 ? Math.scalb(1.0, -Math.getExponent(mean)) : 1);
  }
}

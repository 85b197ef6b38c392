package sparksmop.internal.penalty;

import org.jspecify.annotations.Nullable;

/**
 * A penalty that is linear on each face, apart from a ridge, so that an active-set method can solve
 * exactly.
 */
public interface PolyhedralGauge extends Gauge {
  /**
   * A larger face on which the objective falls, given the correlations z at the optimum of this
   * one.
   *
   * @param slack for each column, by how much its correlation may exceed its threshold unheeded
   * @param norms the columns' lengths, by which the most promising moves are chosen
   * @param limit the most directions to add
   * @return null if there is none
   */
  @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit);
}

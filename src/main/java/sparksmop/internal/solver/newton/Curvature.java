package sparksmop.internal.solver.newton;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;

/**
 * The loss's second derivative in the fit, written as SᵀS. For least squares S is the identity, as
 * in the defaults. In general it scales each row by the root of its curvature, and projects out the
 * free vectors again. For a loss that couples its rows, SᵀS is only near the second derivative.
 */
public interface Curvature {
  Curvature FLAT = new Curvature() {};

  /** S · columns. A column gives the same vector each time, so that its products can be reused. */
  default ThinMatrix scale(ThinMatrix columns) {
    return columns;
  }

  /** S times one of the columns, projected unless that would make a sparse column dense. */
  default DesignVector scale(ThinMatrix columns, int position) {
    return columns.column(position).projected(columns.removed(columns.labelOf(position)));
  }

  /** The u for which Sᵀu is one label's part of a dual vector. It may use that part up. */
  default double[] overRoots(double[] part, int label) {
    return part;
  }

  /** Whether SᵀS is the second derivative itself. */
  default boolean isDiagonal() {
    return true;
  }

  /** The second derivative times a fit, which may be the same array. */
  default double[] times(double[] fit) {
    return fit;
  }

  /** The mean of the rows' curvatures. */
  default double mean() {
    return 1;
  }
}

package sparksmop.internal.linalg.newton;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;

/**
 * The loss's second derivative in the fit, written as MᵀM. For least squares M is the identity. In
 * general it scales each row by the root of its curvature, and projects out the free vectors again.
 */
public interface Curvature {
  Curvature FLAT =
      new Curvature() {
        @Override
        public DesignVector scale(DesignVector column) {
          return column;
        }

        @Override
        public Subspace removed(Subspace unscaled) {
          return unscaled;
        }

        @Override
        public double[] scale(double[] fit) {
          return fit;
        }

        @Override
        public double[] times(double[] fit) {
          return fit;
        }
      };

  /** What is projected out of scaled columns, given what is out of the others. */
  Subspace removed(Subspace unscaled);

  /** M · column. */
  DesignVector scale(DesignVector column);

  /** M · fit, which may be the same array. */
  double[] scale(double[] fit);

  /** MᵀM · fit, which may be the same array. */
  double[] times(double[] fit);
}

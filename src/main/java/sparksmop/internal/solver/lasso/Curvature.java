package sparksmop.internal.solver.lasso;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;

/**
 * The loss's second derivative in the fit, written as MᵀM. For least squares M is the identity. In
 * general it scales each row by the root of its curvature, and projects out the free vectors again.
 */
interface Curvature {
  Curvature FLAT =
      new Curvature() {
        @Override
        public DesignVector scale(DesignVector column) {
          return column;
        }

        @Override
        public ThinMatrix matrix(ThinMatrix like, DesignVector[] scaled) {
          return like.with(scaled);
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

  /** M · column. */
  DesignVector scale(DesignVector column);

  /** Scaled columns as a matrix. */
  ThinMatrix matrix(ThinMatrix like, DesignVector[] scaled);

  /** M · fit, which may be the same array. */
  double[] scale(double[] fit);

  /** MᵀM · fit, which may be the same array. */
  double[] times(double[] fit);
}

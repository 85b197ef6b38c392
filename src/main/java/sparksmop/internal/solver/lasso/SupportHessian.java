package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/** WᵀMᵀMW + shift·I, on the support's columns W and for a {@link Curvature} MᵀM. */
record SupportHessian(ThinMatrix columns, Curvature curvature, double shift) {
  /** The product with d, with some damping added to the diagonal. */
  double[] times(double[] d, double[] damping) {
    return withDiagonal(columns.transposeTimes(curvature.times(columns.times(d))), d, damping);
  }

  /** The same through a packed copy of the columns, which repays its making after a few. */
  double[] times(double[] d, double[] damping, PackedColumns packed) {
    double[] fit = packed.times(Vectors.gather(d, packed.positions()));
    return withDiagonal(packed.byPosition(packed.correlations(curvature.times(fit))), d, damping);
  }

  private double[] withDiagonal(double[] image, double[] d, double[] damping) {
    Vectors.add(shift, d, image);
    Vectors.add(1, Vectors.times(damping, d), image);
    return image;
  }

  double[] diagonal() {
    double[] diagonal = new double[columns.size()];
    Arrays.setAll(diagonal, j -> curvature.scale(columns.column(j)).squaredNorm() + shift);
    return diagonal;
  }

  /** The multiply-adds of one product. */
  double productWork() {
    return 2.0 * (columns.work() + columns.rows());
  }

  /** Those of a Cholesky factor, with the Gram matrix. */
  double factorWork() {
    double size = columns.size();
    return size * (columns.work() / 2.0 + size * size / 6);
  }

  /** Those of a solve with that factor. */
  double substitutionWork() {
    return (double) columns.size() * columns.size();
  }
}

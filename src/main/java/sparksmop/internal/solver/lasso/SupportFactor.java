package sparksmop.internal.solver.lasso;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.ConjugateGradients;
import sparksmop.internal.linalg.newton.GramFactor;
import sparksmop.internal.solver.continuation.FactorRenewal;

/**
 * A Cholesky factor of a {@link SupportHessian}, which follows the columns as they come and go. For
 * the lasso it is exact. Where the curvature or the shift has moved since it was made, it
 * preconditions conjugate gradients, until a {@link FactorRenewal}.
 */
final class SupportFactor {
  /** The shift falls along a path, so a factor is made for this share of it. */
  private static final double SHIFT_AHEAD = 0.8;

  /** Iterations that need no product with the columns are cheap, so they go this much further. */
  private static final double SHIFTED_ERROR = 0.2;

  private final FactorRenewal renewal = new FactorRenewal(1);
  private GramFactor factor = new GramFactor(0);
  private Curvature curvature = Curvature.FLAT;
  private List<DesignVector> scaledColumns = new ArrayList<>();

  void remove(boolean[] leaving) {
    factor.remove(leaving);
    List<DesignVector> before = scaledColumns;
    scaledColumns = new ArrayList<>();
    for (int i = 0; i < before.size(); i++) {
      if (!leaving[i]) {
        scaledColumns.add(before.get(i));
      }
    }
  }

  /** As {@link SupportObjective#solve}. */
  double[] solve(
      SupportHessian hessian, double[] rhs, double @Nullable [] guess, double errorShare) {
    boolean flat = hessian.curvature().equals(Curvature.FLAT);
    double iterationWork = hessian.substitutionWork() + (flat ? 0 : hessian.productWork());
    if (scaledColumns.isEmpty() || renewal.isDue(hessian.factorWork(), iterationWork)) {
      factor = new GramFactor(SHIFT_AHEAD * hessian.shift());
      curvature = hessian.curvature();
      scaledColumns.clear();
      renewal.renewed();
    }
    extendTo(hessian.columns());
    double shift = hessian.shift() - factor.shift();
    if (!hessian.curvature().equals(curvature)) {
      return renewal.solve(
          d -> hessian.times(d, factor.damping()), factor::solve, rhs, guess, errorShare);
    }
    return shift == 0
        ? factor.solve(rhs)
        : renewal.iterate(
            ConjugateGradients.ofShifted(factor::solve, shift, rhs),
            SHIFTED_ERROR * errorShare * Vectors.norm(rhs));
  }

  private void extendTo(ThinMatrix columns) {
    if (scaledColumns.size() < columns.size()) {
      while (scaledColumns.size() < columns.size()) {
        scaledColumns.add(curvature.scale(columns.column(scaledColumns.size())));
      }
      factor.extendTo(curvature.matrix(columns, scaledColumns.toArray(DesignVector[]::new)));
    }
  }
}

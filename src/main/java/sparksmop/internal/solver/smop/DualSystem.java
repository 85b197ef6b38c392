package sparksmop.internal.solver.smop;

import java.util.Arrays;
import java.util.stream.Stream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.solver.newton.FaceHessian;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.newton.Tolerance;

/** The system of a semismooth Newton step, (I + VM⁻¹Vᵀ)d = g, which has as many rows as W. */
public final class DualSystem {
  private DualSystem() {}

  /**
   * Solves it by the Woodbury identity, in the face's directions, unless those are far more.
   *
   * @param error in d, where the solve is iterative
   * @param stiff whether M is so small that the Woodbury identity would cancel every digit of d
   */
  public static double[] solve(
      NewtonSystem system, FaceHessian hessian, double[] g, double error, boolean stiff) {
    ThinMatrix v = hessian.images();
    PenaltyHessian penalty = hessian.penalty();
    if (v.size() == 0) {
      return g.clone();
    }
    double rows = v.rows();
    // Only a factor without groups can be updated exactly, which makes it worth keeping for longer.
    boolean wide = v.size() > (penalty.blocks().isEmpty() ? 2.5 : 2) * rows;
    if ((stiff || wide) && system.holds(rows * Math.max(rows, v.size()))) {
      return factor(v, penalty).solve(g, 0);
    }
    // An error e in the directions' system becomes VM⁻¹e in the rows'.
    double[] weights = new double[v.size()];
    Arrays.setAll(weights, c -> Math.sqrt(v.squaredNorms()[c]) / penalty.diagonal()[c]);
    double[] rhs = Vectors.times(hessian.signs(), v.transposeTimes(g));
    double[] step = system.solve(hessian, rhs, null, Tolerance.weighted(weights, error));
    return v.subtractFrom(g, Vectors.times(hessian.signs(), step));
  }

  private static Cholesky factor(ThinMatrix v, PenaltyHessian penalty) {

    int length = v.size() + penalty.blocks().size();
    DesignVector[] rows =
        Stream.of(v.denseRows())
            .map(row -> DesignVector.dense(penalty.rootOfInverse(row)))
            .toArray(DesignVector[]::new);
    double[][] gram = Products.lowerGram(rows, length);
    Cholesky factor = new Cholesky();
    factor.extend(
        rows.length,
        (i, row) -> {
          System.arraycopy(gram[i], 0, row, 0, i + 1);
          row[i] += 1;
        });
    return factor;
  }
}

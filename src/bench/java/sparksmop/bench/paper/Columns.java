package sparksmop.bench.paper;

import java.util.List;
import sparksmop.Penalty;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.smop.Iterate;
import sparksmop.internal.solver.smop.Ssnal;
import sparksmop.internal.solver.smop.Subproblem;

/** Columns held in one process, with the labels and the penalty on them. */
public record Columns(ThinMatrix matrix, double[] labels, Gauge gauge) {
  static final long FACTOR_BYTES = Runtime.getRuntime().maxMemory() / 6;

  public static Columns of(ColumnSource source, long[] ids, Penalty penalty) {
    Subspace none = new Subspace(List.of());
    DesignVector[] vectors =
        source.fetch(ids).stream()
            .map(
                column ->
                    DesignVector.of(
                        column.id(), source.rows(), column.rows(), column.values(), none))
            .toArray(DesignVector[]::new);
    return new Columns(
        new ThinMatrix(source.rows(), vectors, none),
        source.labels(),
        PenaltyType.gauge(penalty, source.columns(), false).on(ids));
  }

  /** The product's own subproblem solver, with nothing remembered. */
  public static Ssnal ssnal(Budget budget) {
    return new Ssnal(new NewtonSystem(FACTOR_BYTES), budget);
  }

  public Subproblem at(double lambda) {
    return new Subproblem(matrix, labels, gauge, lambda);
  }

  /** The iterate x = 0. */
  public Iterate origin() {
    return new Iterate(new double[matrix.size()], labels.clone(), matrix.transposeTimes(labels));
  }

  /** How far x is from being certified for rho by y, where z = Aᵀy. */
  Estimate estimate(double[] x, double[] y, double[] z, double rho, int steps) {
    double excess = Vectors.norm(at(0).residual(x)) / rho - 1;
    double bound = (Vectors.dot(labels, y) - rho * Vectors.norm(y)) / gauge.polar(z);
    double gap = bound > 0 ? 1 - bound / gauge.value(x) : 1;
    return new Estimate(x, y, Math.max(excess, gap), steps);
  }
}

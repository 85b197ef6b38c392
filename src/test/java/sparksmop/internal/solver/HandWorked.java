package sparksmop.internal.solver;

import java.util.List;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * A problem small enough to solve on paper. Its columns are 2·e₀, e₁ and e₂, and b = (3, −2, ½, 1).
 * At λ = 1 soft thresholding gives x = (5/4, −1, 0), with the residual (½, −1, ½, 1).
 */
final class HandWorked {
  static final double[] SOLUTION = {1.25, -1, 0};
  static final double[] RESIDUAL = {0.5, -1, 0.5, 1};
  static final double RHO = Math.sqrt(2.5);

  private HandWorked() {}

  /** A pool that holds these columns. */
  static Pool pool(Settings settings, long... ids) {
    return pool(new double[] {3, -2, 0.5, 1}, settings, ids);
  }

  /** The same for other labels. */
  static Pool pool(double[] labels, Settings settings, long... ids) {
    RowBlock rows =
        new RowBlock(
            labels,
            null,
            new int[] {0, 1, 2, 3, 3},
            new int[] {0, 1, 2},
            new double[] {2, 1, 1},
            3);
    ColumnSource source = LocalSources.open(List.of(rows), Layout.of(settings));
    ScaledProblem problem =
        ScaledProblem.of(
            Regression.of(source, settings), Vectors.filled(4, 1), new Budget(source, settings));
    Pool pool = new Pool(problem, PenaltyType.gauge(settings.penalty(), 3, settings.nonNegative()));
    pool.collect(ids);
    return pool;
  }

  static double[] coefficients(Point point) {
    double[] x = new double[3];
    for (int j = 0; j < point.values().length; j++) {
      x[(int) point.chosen().get(j).id()] = point.values()[j];
    }
    return x;
  }
}

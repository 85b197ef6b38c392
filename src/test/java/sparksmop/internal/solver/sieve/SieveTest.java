package sparksmop.internal.solver.sieve;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.SolverChoice;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Goal;

class SieveTest {
  /** Without passing over copies, each scan would bring one more of every chosen column. */
  @Test
  void aScanPassesOverCopiesOfHeldColumns() {
    double[][] rows = {{1, 0, 1, -1, 0}, {0, 1, 0, 0, 1}, {0, 0, 0, 0, 1}};
    Settings settings = Settings.defaults();
    try (ColumnSource source =
            LocalSources.open(
                LocalRows.of(rows, new double[] {9, 2, 1}, null), Layout.of(settings));
        ScaledProblem problem =
            ScaledProblem.of(
                Regression.of(source, settings),
                Vectors.filled(3, 1),
                new Budget(source, settings))) {
      Pool pool = new Pool(problem, PenaltyType.gauge(settings.penalty(), 5, false));
      pool.add(problem.fetch(new long[] {0}));
      Sieve sieve = new Sieve(pool, new SolverChoice(pool, settings, true), settings);
      sieve.passOverCopies();
      Search search = sieve.search(new Goal.Penalised(3));
      search.startNear(Point.zero(9, pool));
      sieve.solveOnPool(search);
      ScanResult result = problem.scan(sieve.request());
      assertEquals(List.of(4L, 1L), result.candidates().stream().map(Column::id).toList());
      assertEquals(3, result.largest()[0], 1e-9);
    }
  }
}

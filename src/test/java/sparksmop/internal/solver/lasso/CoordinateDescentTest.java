package sparksmop.internal.solver.lasso;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sparksmop.Settings;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PackedColumns;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.solver.continuation.Aim;
import sparksmop.internal.solver.problem.Budget;

/** The sweeps alone, as another method would otherwise cover for their failure. */
class CoordinateDescentTest {
  private static final int ROWS = 1500;

  private static LassoProblem problem(ThinMatrix matrix, double[] labels, boolean nonNegative) {
    ColumnSource unused =
        LocalSources.open(
            LocalRows.of(new double[][] {{1}}, new double[] {1}, null),
            Layout.of(Settings.defaults()));
    return new LassoProblem(
        matrix, labels, nonNegative, 1e-8, new Budget(unused, Settings.defaults()));
  }

  private static PoolSolution empty(LassoProblem problem) {
    double[] z = problem.pool().transposeTimes(problem.labels());
    double lambdaMax = Arrays.stream(z).map(problem::score).max().orElseThrow();
    return new PoolSolution(lambdaMax, new double[z.length], problem.labels(), z);
  }

  /** Sparse columns of 1 to 600 entries, less an intercept and one covariate. */
  private static LassoProblem text(boolean nonNegative) {
    Random random = new Random(1);
    Subspace free = new Subspace(List.of(Vectors.filled(ROWS, 1), random.doubles(ROWS).toArray()));
    DesignVector[] columns = new DesignVector[600];
    for (int j = 0; j < columns.length; j++) {
      int[] rows = random.ints(600 / (j + 1), 0, ROWS).distinct().sorted().toArray();
      columns[j] = DesignVector.of(ROWS, rows, random.doubles(rows.length, 1, 2).toArray(), free);
    }
    double[] labels = random.doubles(ROWS).toArray();
    free.removeFrom(labels);
    return problem(new ThinMatrix(ROWS, columns, free), labels, nonNegative);
  }

  private static PoolSolution solve(LassoProblem problem, Aim aim, PoolSolution start) {
    return new CoordinateDescent(problem, PackedColumns.of(problem.pool()), aim, 1000)
        .solve(start, empty(problem), false);
  }

  private static void assertOptimal(LassoProblem problem, PoolSolution point) {
    double[] z =
        problem.pool().transposeTimes(problem.pool().subtractFrom(problem.labels(), point.x()));
    for (int j = 0; j < z.length; j++) {
      assertTrue(problem.score(z[j]) <= point.lambda() * (1 + 1e-6));
      assertTrue(point.x()[j] >= 0 || !problem.nonNegative());
      if (point.x()[j] != 0) {
        assertEquals(Math.signum(point.x()[j]), z[j] / point.lambda(), 1e-6);
      }
    }
  }

  /** With unit columns x is b shrunk by lambda, so the residual is (2, −2, 1) at lambda = 2. */
  @Test
  void sweepsMeetARhoWorkedByHand() {
    Subspace none = new Subspace(List.of());
    DesignVector[] columns =
        IntStream.range(0, 3)
            .mapToObj(j -> DesignVector.of(3, new int[] {j}, new double[] {1}, none))
            .toArray(DesignVector[]::new);
    LassoProblem problem =
        problem(new ThinMatrix(3, columns, none), new double[] {5, -3, 1}, false);
    PoolSolution point = solve(problem, new Aim(3, 1e-3), empty(problem));
    assertEquals(2, point.lambda(), 1e-7);
    assertArrayEquals(new double[] {3, -1, 0}, point.x(), 1e-7);
  }

  @Test
  void sweepsMeetALambdaAndThenARho() {
    for (boolean nonNegative : new boolean[] {false, true}) {
      LassoProblem problem = text(nonNegative);

      PoolSolution empty = empty(problem);
      PoolSolution start = solve(problem, new Aim(0, empty.lambda() / 8), empty);
      Aim aim = new Aim(0.97 * Vectors.norm(start.y()), empty.lambda() / 1e4);
      assertOptimal(problem, start);
      PoolSolution point = solve(problem, aim, start);
      assertOptimal(problem, point);
      assertEquals(aim.rho(), Vectors.norm(point.y()), 1e-7 * aim.rho());
    }
  }
}

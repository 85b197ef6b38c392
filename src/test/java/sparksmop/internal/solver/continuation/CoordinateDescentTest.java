package sparksmop.internal.solver.continuation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.solver.continuation.FaceNewton.Outcome;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;

/** The sweeps alone, as another method would otherwise cover for their failure. */
class CoordinateDescentTest {
  private Pool pool;
  private WorkingSet set;
  private double[] y;
  private double lambda;

  /** With unit columns x is b shrunk by lambda, so the residual is (2, −2, 1) at lambda = 2. */
  @Test
  void sweepsMeetARhoWorkedByHand() {
    double[][] identity = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    startEmpty(identity, new double[] {5, -3, 1}, Settings.defaults());
    solve(3, 1e-3);
    assertEquals(2, lambda, 1e-7);
    assertArrayEquals(new double[] {3, -1, 0}, set.x(), 1e-7);
  }

  /** Sparse columns of 1 to 600 entries, less an intercept and one covariate. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void sweepsMeetALambdaAndThenARho(boolean nonNegative) {
    Random random = new Random(1);
    double[][] rows = new double[1500][601];
    for (int j = 0; j < 600; j++) {
      for (int row : random.ints(600 / (j + 1), 0, rows.length).toArray()) {
        rows[row][j] = random.nextDouble(1, 2);
      }
    }
    Arrays.stream(rows).forEach(row -> row[600] = random.nextDouble());
    double[] penaltyWeights = Arrays.copyOf(Vectors.filled(600, 1), 601);
    Settings settings = Settings.defaults().withIntercept(true).withNonNegative(nonNegative);
    startEmpty(rows, random.doubles(1500).toArray(), settings.withPenaltyWeights(penaltyWeights));

    solve(0, lambda / 8);
    assertEquals(pool.lambdaMax() / 8, lambda);
    assertOptimal(nonNegative);
    double rho = 0.97 * Vectors.norm(y);
    solve(rho, lambda / 1e3);
    assertOptimal(nonNegative);
    assertEquals(rho, Vectors.norm(y), 1e-7 * rho);
  }

  private void startEmpty(double[][] rows, double[] labels, Settings settings) {
    ColumnSource source = LocalSources.open(LocalRows.of(rows, labels, null), Layout.of(settings));
    Regression regression = Regression.of(source, settings);
    ScaledProblem problem =
        ScaledProblem.of(regression, regression.weights(), new Budget(source, settings));
    pool = new Pool(problem, regression.gauge());
    pool.add(problem.fetch(LongStream.range(0, source.columns()).toArray()));
    y = problem.emptyDual().clone();
    double[] z = pool.matrix().transposeTimes(y);
    set =
        new WorkingSet(pool.matrix(), pool.gauge(), new double[z.length], z, new double[z.length]);
    lambda = pool.lambdaMax();
  }

  private void solve(double rho, double lowest) {
    LambdaSearch search = new LambdaSearch(lambda, rho, lowest);
    Outcome outcome;
    do {
      outcome = new CoordinateDescent(pool, set, y, search, 1e-8).run(1000);
    } while (outcome == Outcome.MOVED);
    assertEquals(Outcome.MET, outcome);
    lambda = search.lambda();
  }

  private void assertOptimal(boolean nonNegative) {
    double[] x = set.x();
    double[] z =
        set.matrix().transposeTimes(set.matrix().subtractFrom(pool.problem().emptyDual(), x));
    for (int j = 0; j < z.length; j++) {
      assertTrue((nonNegative ? z[j] : Math.abs(z[j])) <= lambda * (1 + 1e-6));
      assertTrue(x[j] >= 0 || !nonNegative);
      if (x[j] != 0) {
        assertEquals(Math.signum(x[j]), z[j] / lambda, 1e-6);
      }
    }
  }
}

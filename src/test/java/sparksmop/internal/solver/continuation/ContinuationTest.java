package sparksmop.internal.solver.continuation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver.Effort;
import sparksmop.internal.solver.sieve.PoolSolver.End;
import sparksmop.internal.solver.sieve.PoolSolver.Reached;

/** Continuation alone, as SMOP would otherwise cover for its failure. */
class ContinuationTest {
  private static final double ACCURACY = 1e-8;

  private enum Columns {
    /** Each is close to its neighbour, and some are exact copies. */
    CORRELATED(60, 150),
    GENOTYPES(200, 150),
    /** So many and so short that no factor is made. */
    SHORT(900, 1500);

    final int rows;
    final int count;

    Columns(int rows, int count) {
      this.rows = rows;
      this.count = count;
    }

    double entry(Random random, int j, double neighbour) {
      return switch (this) {
        case CORRELATED -> j % 10 == 9 ? neighbour : neighbour + 0.3 * random.nextGaussian();
        case GENOTYPES -> random.nextDouble() < 0.7 ? neighbour : random.nextInt(3);
        case SHORT -> random.nextInt(rows) < 4 ? 1 + random.nextDouble() : 0;
      };
    }
  }

  @ParameterizedTest
  @CsvSource({
    "CORRELATED, SQUARED, ELASTIC_NET, 1",
    "CORRELATED, LOGISTIC, L1, 1",
    "CORRELATED, LOGISTIC, ELASTIC_NET, 1",
    "CORRELATED, SQUARED, MULTI_TASK, 2",
    "CORRELATED, SQUARED, MULTI_TASK, 5",
    "CORRELATED, SQUARED, GROUP, 1",
    "CORRELATED, SQUARED, SPARSE_GROUP, 1",
    "CORRELATED, SQUARED, SLOPE, 1",
    "CORRELATED, SQUARED, FUSED, 1",
    "GENOTYPES, LOGISTIC, GROUP, 1",
    "GENOTYPES, LOGISTIC, SPARSE_GROUP, 1",
    "GENOTYPES, LOGISTIC, SLOPE, 1",
    "GENOTYPES, LOGISTIC, FUSED, 1",
    "GENOTYPES, LOGISTIC, MULTI_TASK, 3",
    "CORRELATED, LOGISTIC, MULTI_TASK, 2",
    "SHORT, SQUARED, L1, 1",
    "SHORT, SQUARED, GROUP, 1",
    "SHORT, SQUARED, SPARSE_GROUP, 1",
    "SHORT, SQUARED, SLOPE, 1",
    "SHORT, SQUARED, FUSED, 1",
    "GENOTYPES, SQUARED, L1, 1",
    "GENOTYPES, SQUARED, ELASTIC_NET, 1",
    "GENOTYPES, LOGISTIC, L1, 1",
    "GENOTYPES, SQUARED, MULTI_TASK, 4",
    "SHORT, SQUARED, ELASTIC_NET, 1",
    "SHORT, LOGISTIC, L1, 1",
    "SHORT, SQUARED, MULTI_TASK, 3",
  })
  void followsAPathOfRhosAndLambdas(Columns columns, Loss loss, PenaltyType type, int tasks) {
    Random random = new Random(1);
    double[][] rows = new double[columns.rows][columns.count];
    for (double[] row : rows) {
      for (int j = 0; j < row.length; j++) {
        row[j] = columns.entry(random, j, j == 0 ? 0 : row[j - 1]);
      }
    }
    List<double[]> labels =
        Stream.generate(
                () ->
                    Stream.of(rows)
                        .mapToDouble(row -> row[20] - row[70] + random.nextGaussian())
                        .map(value -> loss == Loss.SQUARED ? value : value > 0 ? 1 : 0)
                        .toArray())
            .limit(tasks)
            .toList();
    double[] weights = random.ints(rows.length, 0, 8).asDoubleStream().map(Math::sqrt).toArray();
    Penalty penalty =
        type.create(new PenaltyType.Arguments(Penalty.slopeBh(0.1), Groups.ofSize(3), 0.5));
    Settings settings =
        Settings.defaults()
            .withLoss(loss)
            .withPenalty(penalty)
            .withIntercept(true)
            .withStandardize(true);
    try (ColumnSource input =
            LocalSources.open(
                LocalRows.of(rows, labels.get(0), null), Layout.of(Settings.defaults()));
        ColumnSource source = new RelabelledSource(input, labels, weights);
        ScaledProblem problem =
            ScaledProblem.of(
                Regression.of(source, settings),
                Regression.of(source, settings).weights(),
                new Budget(source, settings))) {
      Pool pool = new Pool(problem, problem.regression().gauge());
      pool.add(problem.fetch(LongStream.range(0, problem.columns()).toArray()));
      // All labels share one copy of a column.
      assertEquals(pool.term(0).vector(), pool.term(tasks - 1).vector());
      follow(new Continuation(pool, true), pool);
    }
  }

  private static void follow(Continuation continuation, Pool pool) {
    Point point = Point.zero(pool.lambdaMax(), pool);
    for (int step = 1; step <= 16; step++) {
      boolean byRho = step % 2 == 0;
      double wanted = byRho ? 0.93 * point.residualNorm() : 0.9 * point.lambda();
      Goal goal = byRho ? new Goal.Constrained(wanted, wanted) : new Goal.Penalised(wanted);
      Reached reached = continuation.solve(goal, point, new Effort(ACCURACY, 1e3, 1, false));
      assertEquals(End.MET, reached.end(), "step " + step);
      point = reached.point();
      assertEquals(1, (byRho ? point.residualNorm() : point.lambda()) / wanted, 2 * ACCURACY);
      assertOptimal(point, pool);
    }
    assertTrue(point.chosen().size() > 10);
  }

  /** From the coefficients alone: the penalty's tangent has the value xᵀz and the polar lambda. */
  private static void assertOptimal(Point point, Pool pool) {
    double[] x = pool.spread(point.chosen(), point.values());
    double[] z =
        pool.matrix().transposeTimes(pool.problem().loss().at(pool.matrix().times(x)).dual());
    Norm tangent = pool.gauge().tangentAt(x);
    assertEquals(1, tangent.polar(z) / point.lambda(), 3 * ACCURACY);
    assertEquals(1, Vectors.dot(x, z) / tangent.value(x) / point.lambda(), 3 * ACCURACY);
  }
}

package sparksmop.bench.paper;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Groups;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.generate.Problem;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.smop.Iterate;

/** The paper's other methods reach the answer that the solver certifies. */
class BaselinesTest {
  private static final int COLUMNS = 300;
  private static final double TOLERANCE = 1e-6;

  static Stream<Penalty> penalties() {
    return Stream.of(Penalty.l1(), Penalty.slopeLinear(), Penalty.group(Groups.ofSize(2)));
  }

  @ParameterizedTest
  @MethodSource("penalties")
  void levelSetAndAdmmFindTheOptimum(Penalty penalty) {
    Settings settings = Settings.defaults().withPenalty(penalty);
    try (ColumnSource source = open(30, settings)) {
      FitResult expected = certified(source, settings);
      Columns columns = Columns.of(source, LongStream.range(0, COLUMNS).toArray(), penalty);
      Budget budget = new Budget(source, settings);
      for (Estimate found :
          List.of(
              LevelSet.solve(columns, expected.rho(), TOLERANCE, budget),
              new Admm(columns, expected.rho()).solve(TOLERANCE, budget))) {
        assertTrue(found.error() <= TOLERANCE, () -> found.error() + " after " + found.steps());
        assertEquals(1, columns.gauge().value(found.x()) / expected.objective(), 1e-5);
        assertEquals(1, Vectors.norm(columns.at(0).residual(found.x())) / expected.rho(), 1e-4);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 600})
  void everyRootFinderAndSmoothingNewtonFindTheLasso(int rows) {
    Settings settings = Settings.defaults();
    try (ColumnSource source = open(rows, settings)) {
      FitResult expected = certified(source, settings);
      for (RootFinder finder : RootFinder.values()) {
        assertEquals(
            1,
            certified(source, settings.withRootFinder(finder)).objective() / expected.objective(),
            1e-5);
      }
      Columns columns = Columns.of(source, LongStream.range(0, COLUMNS).toArray(), Penalty.l1());
      Iterate iterate = columns.origin();
      assertTrue(
          new SmoothingNewton(columns.at(expected.lambda()))
              .solve(iterate, TOLERANCE, new Budget(source, settings)));
      double[] found = Vectors.gather(iterate.x, Vectors.support(iterate.x));
      assertArrayEquals(expected.coefficients().values(), found, 1e-4);
    }
  }

  private static ColumnSource open(int rows, Settings settings) {
    Problem problem = Problem.dense(rows, COLUMNS, 0.7, 8, 0.2, 1);
    return LocalSources.open(List.of(problem.rows(0, rows)), Layout.of(settings));
  }

  private static FitResult certified(ColumnSource source, Settings settings) {
    FitResult result = Fit.solve(source, Target.rhoRatio(0.1), settings).get(0);
    assertEquals(Status.OPTIMAL, result.status());
    return result;
  }
}

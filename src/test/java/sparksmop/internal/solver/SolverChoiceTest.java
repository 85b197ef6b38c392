package sparksmop.internal.solver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Solver;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.Method;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.penalty.PenaltyType;

/** Which method runs when. The README and docs/method.md state the same. */
class SolverChoiceTest {
  private static final Random RANDOM = new Random(3);
  private static final double[][] ROWS =
      Stream.generate(() -> RANDOM.doubles(30, -1, 1).toArray()).limit(60).toArray(double[][]::new);

  @ParameterizedTest
  @CsvSource({
    "L1,           SQUARED,  SMOP,         CONTINUATION",
    "L1,           LOGISTIC, CONTINUATION, CONTINUATION",
    "ELASTIC_NET,  SQUARED,  SMOP,         CONTINUATION",
    "ELASTIC_NET,  LOGISTIC, CONTINUATION, CONTINUATION",
    "MULTI_TASK,   SQUARED,  CONTINUATION, CONTINUATION",
    "MULTI_TASK,   LOGISTIC, CONTINUATION, CONTINUATION",
    "GROUP,        SQUARED,  SMOP,         CONTINUATION",
    "GROUP,        LOGISTIC, SMOP,         CONTINUATION",
    "SPARSE_GROUP, SQUARED,  SMOP,         CONTINUATION",
    "SLOPE,        SQUARED,  SMOP,         CONTINUATION",
    "FUSED,        SQUARED,  SMOP,         CONTINUATION"
  })
  void autoChoosesByTheModelAndSmopNeverContinues(
      PenaltyType type, Loss loss, Method forSolve, Method forPath) {
    Settings settings = settings(type, loss);
    FitResult auto = solve(settings, Target.rhoRatio(0.7));
    assertEquals(forSolve, auto.statistics().method());
    assertEquals(Set.of(forPath), methodsOfPath(settings));

    Settings paper = settings.withSolver(Solver.SMOP);
    FitResult smop = solve(paper, Target.rhoRatio(0.7));
    assertEquals(Method.SMOP, smop.statistics().method());
    assertEquals(Set.of(Method.SMOP), methodsOfPath(paper));
    assertEquals(auto.objective(), smop.objective(), 1e-5 * auto.objective());
  }

  @Test
  void anotherRootFinderMeansThePapersMethod() {
    Settings bisection =
        settings(PenaltyType.L1, Loss.SQUARED).withRootFinder(RootFinder.BISECTION);
    assertEquals(Set.of(Method.SMOP), methodsOfPath(bisection));
  }

  /** Only SMOP can prove that a rho is out of reach. */
  @Test
  void whatContinuationDoesNotFinishIsCountedAndLeftToSmop() {
    FitResult result = solve(settings(PenaltyType.MULTI_TASK, Loss.SQUARED), Target.rhoRatio(1e-3));
    assertEquals(Status.INFEASIBLE, result.status());
    assertEquals(Method.SMOP, result.statistics().method());
    assertEquals(1, result.statistics().fallbacks());
  }

  /** Columns that differ in their ninth digit need coefficients that no subproblem can find. */
  @Test
  void smopGivesUpSoonWhereRoundingDefeatsIt() {
    Random random = new Random(1);
    double[][] rows =
        Stream.of(ROWS)
            .map(
                row ->
                    IntStream.range(0, 6)
                        .mapToDouble(j -> row[j % 3] + 1e-9 * random.nextGaussian())
                        .toArray())
            .toArray(double[][]::new);
    Settings settings = settings(PenaltyType.MULTI_TASK, Loss.LOGISTIC);
    try (ColumnSource source = open(rows, settings)) {
      FitResult result = Fit.solve(source, Target.rhoRatio(0.3), settings).get(0);
      assertNotEquals(Status.OPTIMAL, result.status());
      assertTrue(result.statistics().newtonSteps() < 30_000, result.statistics().toString());
    }
  }

  private static Settings settings(PenaltyType type, Loss loss) {
    Penalty penalty =
        type.create(new PenaltyType.Arguments(Penalty.slopeLinear(), Groups.ofSize(3), 0.5));
    return Settings.defaults().withIntercept(true).withLoss(loss).withPenalty(penalty);
  }

  private static FitResult solve(Settings settings, Target target) {
    try (ColumnSource source = open(ROWS, settings)) {
      return Fit.solve(source, target, settings).get(0);
    }
  }

  /** The first point is the empty model, which takes no solving. */
  private static Set<Method> methodsOfPath(Settings settings) {
    try (ColumnSource source = open(ROWS, settings)) {
      PathResult path =
          Fit.path(source, PathSettings.ofRhoRatios(1, 0.9, 0.8, 0.7), settings).get(0);
      assertEquals(0, path.fallbacks());
      return path.results().stream()
          .skip(1)
          .map(point -> point.statistics().method())
          .collect(Collectors.toSet());
    }
  }

  private static ColumnSource open(double[][] rows, Settings settings) {
    IntFunction<double[]> label =
        column -> Stream.of(ROWS).mapToDouble(row -> row[column] + row[7] > 0 ? 1 : 0).toArray();
    List<RowBlock> blocks = LocalRows.of(rows, label.apply(0), null);
    return LocalSources.open(
        Problems.isJoint(settings) ? LocalRows.withLabel(blocks, label.apply(1)) : blocks,
        Layout.of(settings));
  }
}

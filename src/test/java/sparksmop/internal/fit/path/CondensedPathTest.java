package sparksmop.internal.fit.path;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Groups;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Solver;
import sparksmop.Status;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.verify.Claim;
import sparksmop.internal.fit.verify.Verification;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;

class CondensedPathTest {
  private static final int ROWS = 5000;
  private static final int WIDTH = 8;
  private static final PathSettings FOLDS = PathSettings.adaptive().withFolds(5, 1);
  private static final Settings USUAL =
      Settings.defaults().withIntercept(true).withStandardize(true);

  /** Correlated columns of unequal scales; one is mostly 0, one constant, and one a copy. */
  private static Regression problem(long seed, double noise, double offset, Settings settings) {
    Random random = new Random(seed);
    RowBlockBuilder rows = new RowBlockBuilder(true, () -> "a row");
    for (int i = 0; i < ROWS; i++) {
      double common = random.nextGaussian();
      double[] row = new double[WIDTH];
      Arrays.setAll(row, j -> Math.pow(3, j % 3) * (common + random.nextGaussian()));
      row[3] = random.nextDouble() < 0.01 ? 1 : 0;
      row[4] = 2.5;
      row[7] = row[1];
      double label =
          1 + row[0] - 0.2 * row[1] + 3 * row[3] + 0.05 * row[5] + noise * random.nextGaussian();
      row[0] += offset;
      rows.addAll(row);
      if (seed % 3 == 0) {
        rows.facts().foldGroup(i / 7);
      }
      rows.endRow(label, seed % 2 == 0 ? 1 : i % 10 == 0 ? 0 : random.nextDouble(0.1, 4));
    }
    return Regression.of(
        LocalSources.open(List.of(rows.build(WIDTH)), Layout.of(settings)), settings);
  }

  static Stream<Settings> settings() {
    return Stream.of(
        USUAL,
        Settings.defaults(),
        USUAL.withStandardize(false).withSolver(Solver.SMOP),
        USUAL.withPenalty(Penalty.group(Groups.ofSize(2))),
        USUAL.withPenalty(Penalty.elasticNet(0.5)),
        USUAL.withPenalty(Penalty.slopeLinear()),
        USUAL.withNonNegative(true),
        USUAL.withPenaltyWeights(new double[] {0, 1, 2, 1, 1, 0.5, 1, 1}),
        USUAL.withPolyDegree(1));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void gramMatricesGiveThePathOfTheRowsWithProofsThatHoldOnThem(Settings settings) {
    for (long seed = 0; seed < 4; seed++) {
      Regression regression = problem(seed, 1, 50, settings);
      PathSettings path = seed == 2 ? PathSettings.adaptive() : FOLDS;
      CondensedPath.Outcome outcome = condensed(regression, path);
      List<FitResult> points =
          outcome.whole() == null ? outcome.proved().points() : outcome.whole().results();
      PathResult expected = onRows(regression, path);
      assertTrue(
          points.size() >= 40,
          points.size() + " of " + expected.results().size() + " points at seed " + seed);
      for (int i = 0; i < Math.min(points.size(), expected.results().size()); i++) {
        FitResult one = expected.results().get(i);
        assertEquals(one.lambda(), points.get(i).lambda(), 1e-4 * one.lambda());
        assertEquals(one.residualNorm(), points.get(i).residualNorm(), 1e-5 * one.residualNorm());
        assertEquals(
            one.coefficients().inputColumns(), points.get(i).coefficients().inputColumns());
      }
      assertVerified(regression, points);
    }
  }

  @Test
  void eachFoldHasItsOwnErrors() {
    Regression regression = problem(3, 1, 0, USUAL);
    PathResult condensed = condensed(regression, FOLDS).whole();
    PathResult expected = onRows(regression.with(regression.settings().withTolerance(1e-9)), FOLDS);
    assertEquals(expected.stop(), condensed.stop());
    assertEquals(expected.results().size(), condensed.results().size());
    for (int point = 0; point < expected.results().size(); point++) {
      assertArrayEquals(expected.foldErrors().get(point), condensed.foldErrors().get(point), 1e-4);
    }
  }

  @Test
  void theRowsTakeOverWhereTheGramMatrixHasTooFewDigits() {
    Regression regression = problem(1, 1e-5, 0, USUAL);
    CondensedPath.Outcome outcome = condensed(regression, FOLDS);
    assertNull(outcome.whole());
    PathResult path = Fit.path(regression.source(), FOLDS, USUAL).get(0);
    assertTrue(outcome.proved().points().size() > 40);
    assertTrue(path.results().size() > outcome.proved().points().size());
    assertTrue(path.results().get(path.results().size() - 1).rhoRatio() < 1e-4);
    assertVerified(regression, path.results());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e6, 1e9, 1e12})
  void aColumnFarFromZeroGivesNoFalseProof(double offset) {
    Regression regression = problem(2, 0.1, offset, USUAL);
    PathResult path = Fit.path(regression.source(), FOLDS, USUAL).get(0);
    assertEquals(onRows(regression, FOLDS).stop(), path.stop());
    assertVerified(regression, path.results());
    CondensedPath.Outcome outcome = condensed(regression, FOLDS);
    assertTrue(offset > 1e3 || outcome.whole() != null || outcome.proved().points().size() > 10);
  }

  @Test
  void aRhoOutOfReachIsProvedSoOnTheRows() {
    Regression regression = problem(2, 1, 0, USUAL);
    PathSettings grid = PathSettings.ofRhoRatios(0.9, 0.8, 0.1);
    PathResult path = Fit.path(regression.source(), grid, USUAL).get(0);
    assertEquals(2, condensed(regression, grid).proved().points().size());
    assertEquals(2, path.results().size());
    assertEquals(Status.INFEASIBLE, path.tail().status());
    assertEquals(ROWS, path.tail().dual().length);
  }

  private static CondensedPath.Outcome condensed(Regression regression, PathSettings path) {
    return CondensedPath.solve(
        regression, path, new Budget(regression.source(), regression.settings()));
  }

  private static PathResult onRows(Regression regression, PathSettings path) {
    Budget budget = new Budget(regression.source(), regression.settings());
    try (PathFit fit = new PathFit(regression, path, budget, PathCheckpoint.NONE)) {
      return PathFit.solve(List.of(fit), new RoundProgress(), checkpoints -> {}).get(0);
    }
  }

  private static void assertVerified(Regression regression, List<FitResult> points) {
    List<Claim> claims = points.stream().map(point -> new Claim(null, point, true)).toList();
    points.forEach(point -> assertEquals(Status.OPTIMAL, point.status()));
    points.forEach(point -> assertEquals(ROWS, point.dual().length));
    Verification.of(regression, List.of(claims), (label, asked) -> asked)
        .get(0)
        .answers()
        .forEach(answer -> assertEquals(List.of(), answer.faults()));
  }
}

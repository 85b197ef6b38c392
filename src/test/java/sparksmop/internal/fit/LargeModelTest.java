package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.Status;
import sparksmop.internal.fit.path.PathFit;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;

/**
 * Linked genotypes, in too little memory for a factor of the chosen ones or a pool for each fold.
 */
class LargeModelTest {
  private static final String MEMORY = "smop.maxWorkingSetBytes";
  private static final int PEOPLE = 4000;

  private static final Sample COHORT = cohort(PEOPLE, 1200);

  @AfterEach
  void forgetTheMemoryLimit() {
    System.clearProperty(MEMORY);
  }

  static Stream<Settings> models() {
    Settings scaled = Settings.defaults().withIntercept(true).withStandardize(true);
    return Stream.of(
        scaled,
        scaled.withLoss(Loss.LOGISTIC),
        scaled.withPenalty(Penalty.elasticNet(0.5)),
        scaled.withPenalty(Penalty.group(Groups.ofSize(2))));
  }

  @ParameterizedTest
  @MethodSource("models")
  void thePathIsTheOneThatFactorsGive(Settings settings) {
    PathSettings grid = PathSettings.ofRhoRatios(0.9, 0.8, 0.75, 0.68);
    Solution expected = Smop.path(COHORT.data(), grid, settings).points().get(3);
    // A third of this holds the Gram matrix and factor of 400 columns.
    System.setProperty(MEMORY, "7500000");
    SolutionPath path = Smop.path(COHORT.data(), grid, settings);
    Solution last = path.points().get(3);
    assertTrue(last.coefficients().nonZeros() > 500, "chosen: " + last.coefficients().nonZeros());
    assertEquals(Status.OPTIMAL, last.status());
    assertEquals(0, ((PathResult) path).fallbacks());
    assertEquals(expected.objective(), last.objective(), 2e-6 * expected.objective());
  }

  @Test
  void theFoldsHoldAColumnOnce() {
    // The columns take 1.2 MB, and each of the five fits adds 0.25 MB.
    System.setProperty(MEMORY, "7500000");
    SolutionPath path =
        Smop.path(
            COHORT.data(),
            PathSettings.ofRhoRatios(0.9, 0.8, 0.68).withFolds(4, 1),
            models().findFirst().orElseThrow());
    assertEquals(List.of(), path.warnings());
    assertEquals(3, path.points().size());
  }

  @Test
  void theLoosestFoldsMoveTheCurveByUnderAHundredthOfItsStandardError() {
    Data data = cohort(10_000, 700).data();
    Settings settings = models().findFirst().orElseThrow();
    PathSettings path = PathSettings.adaptive().withFolds(4, 1).withMaxNonZeros(550);
    PathResult loose = (PathResult) Smop.path(data, path, settings);
    PathResult close = (PathResult) Smop.path(data, path, settings.withTolerance(1e-9));
    assertEquals(1e-2, loose.foldTolerance(), 1e-12);
    assertEquals(1e-5, close.foldTolerance(), 1e-12);
    for (int point = 0; point < loose.points().size(); point++) {
      assertEquals(
          close.validated().meanSquaredErrors().get(point),
          loose.validated().meanSquaredErrors().get(point),
          close.validated().standardErrors().get(point) / 100,
          "point " + point);
    }
  }

  @Test
  void fitsShareTheColumnsThatTheyFetchAndGiveThemBack() {
    Settings settings = models().findFirst().orElseThrow();
    try (ColumnSource source =
        LocalSources.open(
            LocalRows.of(COHORT.rows(), COHORT.labels(), null), Layout.of(settings))) {
      Budget budget = new Budget(source, settings);
      try (PathFit fit =
          new PathFit(
              Regression.of(source, settings),
              PathSettings.adaptive().withFolds(2, 1),
              budget,
              PathCheckpoint.NONE)) {
        List<Pool> pools = fit.runs().stream().map(run -> run.sieve().pool()).toList();
        pools.forEach(pool -> pool.collect(new long[] {7}));
        assertNotNull(pools.get(0).term(0).column().coded());
        assertSame(pools.get(0).term(0).column().coded(), pools.get(2).term(0).column().coded());
        assertTrue(budget.held().bytes() > PEOPLE / 4 && budget.held().bytes() < PEOPLE / 2);
      }
      assertEquals(0, budget.held().bytes());
    }
  }

  /** An allele is mostly the one before it. The label is the sign of a noisy sum. */
  private static Sample cohort(int people, int variants) {
    Random random = new Random(1);
    double[] effects = random.doubles(variants, -1, 1).toArray();
    double[][] rows = new double[people][variants];
    for (int strand = 0; strand < 2 * people; strand++) {
      for (int j = 0, allele = 0; j < variants; j++) {
        allele = j > 0 && random.nextInt(5) > 1 ? allele : random.nextInt(2);
        rows[strand / 2][j] += allele;
      }
    }
    double centre = Arrays.stream(effects).sum();
    return new Sample(
        rows,
        Stream.of(rows)
            .mapToDouble(
                row -> Vectors.dot(row, effects) + 5 * random.nextGaussian() > centre ? 1 : 0)
            .toArray());
  }
}

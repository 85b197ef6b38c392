package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.sieve.Sieve;

class AdaptivePathTest {
  private static final Settings SCALED =
      Settings.defaults().withIntercept(true).withStandardize(true);
  private static final PathSettings VALIDATED = PathSettings.adaptive().withFolds(5, 0);

  /** The labels are signal · (x[0] − x[1]) and noise of this size. */
  private static Sample sample(int height, int width, double signal, double noise, long seed) {
    Random random = new Random(seed);
    double[][] rows = new double[height][width];
    double[] labels = new double[height];
    for (int i = 0; i < height; i++) {
      Arrays.setAll(rows[i], j -> random.nextGaussian());
      labels[i] = signal * (rows[i][0] - rows[i][1]) + noise * random.nextGaussian();
    }
    return new Sample(rows, labels);
  }

  private static Solution best(SolutionPath path) {
    return path.points().get(path.validation().orElseThrow().minimum());
  }

  private static double leastError(SolutionPath path) {
    Validation validation = path.validation().orElseThrow();
    return validation.meanSquaredErrors().get(validation.minimum());
  }

  @Test
  void everyPointSolvesTheConstrainedProblemAtItsOwnRho() {
    Data data = sample(50, 1500, 1, 1, 1).data();
    for (Penalty penalty :
        List.of(Penalty.l1(), Penalty.slopeBh(0.1), Penalty.group(Groups.ofSize(3)))) {
      Settings settings = SCALED.withPenalty(penalty);
      List<Solution> points = Smop.path(data, PathSettings.adaptive(), settings).points();
      assertEquals(0, points.get(0).coefficients().nonZeros());
      for (int i = 1; i < points.size(); i += 20) {
        double alone = Smop.solve(data, Target.rho(points.get(i).rho()), settings).objective();
        assertEquals(Status.OPTIMAL, points.get(i).status());
        assertEquals(alone, points.get(i).objective(), 1e-4 * alone);
      }
    }
  }

  @Test
  void stopsSoonAfterTheErrorTurns() {
    SolutionPath path = Smop.path(sample(200, 1000, 1, 1, 2).data(), VALIDATED, SCALED);
    assertEquals(Stop.ERROR_TURNED, path.stop());
    assertEquals(1, leastError(path), 0.3);
    assertTrue(path.points().size() < path.validation().orElseThrow().minimum() + 30);
    assertEquals(List.of(), path.warnings());
  }

  @Test
  void findsAWeakSignalInTallDataAndEndsAtTheLeastResidual() {
    Data data = sample(3000, 6, 0.1, 1, 3).data();
    SolutionPath path = Smop.path(data, VALIDATED, SCALED);
    assertArrayEquals(new long[] {0, 1}, Arrays.copyOf(best(path).coefficients().indices(), 2));
    assertEquals(Stop.LEAST_RESIDUAL, path.stop());
    double least = Smop.solve(data, Target.rho(1), SCALED).smallestResidualNorm().orElseThrow();
    assertEquals(least, path.points().get(path.points().size() - 1).rho(), 1e-5 * least);
  }

  @Test
  void followsANearlyExactSignalDownToItsNoise() {
    assertTrue(leastError(Smop.path(sample(80, 300, 1, 1e-4, 4).data(), VALIDATED, SCALED)) < 3e-8);
  }

  @Test
  void separableClassesStopOnceTheErrorFallsByLessThanItsStandardError() {
    Sample sample = sample(60, 5, 1, 0, 6);
    Arrays.setAll(sample.labels(), i -> i % 2);
    IntStream.range(0, 60).forEach(i -> sample.rows()[i][0] += 6 * (i % 2));
    SolutionPath path = Smop.path(sample.data(), VALIDATED, SCALED.withLoss(Loss.LOGISTIC));
    Validation validation = path.validation().orElseThrow();
    int last = path.points().size() - 1;
    double fall =
        validation.meanSquaredErrors().get(last - 10) - validation.meanSquaredErrors().get(last);
    assertEquals(Stop.SATURATED, path.stop());
    assertTrue(
        fall > 0.1 * validation.meanSquaredErrors().get(last)
            && fall <= validation.standardErrors().get(last));
  }

  @Test
  void goesOnPastAPlateauToAColumnOfFarSmallerScale() {
    Sample sample = sample(100, 2, 1, 0.01, 5);
    Arrays.stream(sample.rows()).forEach(row -> row[1] *= 1e-6);
    SolutionPath path = Smop.path(sample.data(), VALIDATED, SCALED.withStandardize(false));
    assertEquals(-1e6, best(path).coefficients().values()[1], 1e4);
  }

  @Test
  void withoutFoldsAWideProblemEndsSaturated() {
    assertEquals(
        Stop.SATURATED,
        Smop.path(sample(40, 400, 1, 1, 6).data(), PathSettings.adaptive(), SCALED).stop());
  }

  @Test
  void aConstantLabelGivesTheEmptyModelAlone() {
    SolutionPath path = Smop.path(sample(20, 5, 0, 0, 7).data(), VALIDATED, SCALED);
    assertEquals(1, path.points().size());
    assertEquals(Status.OPTIMAL, best(path).status());
  }

  @Test
  void endsBeforeTheFirstPointWithTooManyColumns() {
    Data data = sample(60, 400, 1, 1, 8).data();
    SolutionPath limited = Smop.path(data, PathSettings.adaptive().withMaxNonZeros(10), SCALED);
    long allowed =
        Smop.path(data, PathSettings.adaptive(), SCALED).points().stream()
            .takeWhile(point -> point.coefficients().nonZeros() <= 10)
            .count();
    assertEquals(Stop.MAX_NON_ZEROS, limited.stop());
    assertEquals(allowed, limited.points().size());
  }

  @Test
  void aTimeLimitKeepsOnlyProvedPointsAndSaysWhatIsMissing() {
    SolutionPath path =
        Smop.path(
            sample(60, 400, 1, 1, 9).data(),
            PathSettings.geometric(30, 0.1),
            SCALED.withTimeLimit(Duration.ZERO));
    assertEquals(Stop.LIMIT, path.stop());
    assertEquals(List.of(Status.OPTIMAL), path.points().stream().map(Solution::status).toList());
    assertEquals(
        List.of("no model for points 1 to 29: the time limit was reached"), path.warnings());
  }

  @Test
  void eachRoundCountsItsFitsAndAtLeastThePointsThatItProves() {
    Sample sample = sample(100, 3000, 1, 0.5, 10);
    RoundProgress round = new RoundProgress();
    int[] proved = {0};
    PathSettings path =
        VALIDATED.withProgress(
            done -> {
              RoundProgress.Counts counts = round.counts();
              assertEquals(List.of(6, 6), List.of(counts.fits(), counts.fitsDone()));
              assertTrue(counts.points() >= done.points() - proved[0], counts::toString);
              assertTrue(counts.points() <= 6 * Sieve.MOST_SEARCHES, counts::toString);
              proved[0] = done.points();
            });
    try (ColumnSource source =
        LocalSources.open(LocalRows.of(sample.rows(), sample.labels(), null), Layout.of(SCALED))) {
      Fit.path(Regression.of(source, SCALED), path, List.of(), round, rows -> {}, done -> {});
    }
    assertTrue(proved[0] > Sieve.MOST_SEARCHES);
  }

  @Test
  void aResumedPathHasTheSamePointsAndErrors() {
    Sample sample = sample(100, 3000, 1, 0.5, 10);
    try (ColumnSource source =
        LocalSources.open(LocalRows.of(sample.rows(), sample.labels(), null), Layout.of(SCALED))) {
      List<PathCheckpoint> checkpoints = new ArrayList<>();
      PathResult whole =
          Fit.path(
                  Regression.of(source, SCALED),
                  VALIDATED,
                  List.of(),
                  new RoundProgress(),
                  rows -> {},
                  checkpoints::addAll)
              .get(0);
      PathResult resumed =
          Fit.path(
                  Regression.of(source, SCALED),
                  VALIDATED,
                  checkpoints.subList(1, 2),
                  new RoundProgress(),
                  rows -> {},
                  done -> {})
              .get(0);
      assertTrue(checkpoints.get(1).points().size() < whole.points().size());
      assertEquals(VALIDATED.folds(), checkpoints.get(1).foldModels(0).size());
      assertEquals(whole.points().size(), resumed.points().size());
      for (int i = 0; i < whole.points().size(); i++) {
        assertEquals(whole.points().get(i).rho(), resumed.points().get(i).rho(), 1e-6);
        // The folds are proved to a looser gap.
        assertArrayEquals(whole.foldErrors().get(i), resumed.foldErrors().get(i), 1e-4);
      }
    }
  }

  @Test
  void unpenalisedColumnsKeepTheirSignAlongAValidatedPath() {
    Settings settings = SCALED.withNonNegative(true).withPenaltyWeights(new double[] {1, 0, 1, 1});
    SolutionPath path = Smop.path(sample(40, 4, 1, 0.1, 11).data(), VALIDATED, settings);
    assertEquals(0, best(path).coefficients().indices()[0]);
    for (Solution point : path.points()) {
      assertEquals(Status.OPTIMAL, point.status());
      assertTrue(Arrays.stream(point.coefficients().values()).allMatch(value -> value > 0));
    }
  }
}

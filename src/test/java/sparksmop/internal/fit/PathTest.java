package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.model.PathResult;

class PathTest {
  private static final Settings SCALED =
      Settings.defaults().withIntercept(true).withStandardize(true);

  @Test
  void pointsAgreeWithSingleSolves() {
    Data data = Sample.planted(40, 2500, 1).data();
    for (Penalty penalty :
        List.of(Penalty.l1(), Penalty.slopeBh(0.1), Penalty.sparseGroup(Groups.ofSize(4), 0.5))) {
      Settings settings = SCALED.withPenalty(penalty);
      SolutionPath path = Smop.path(data, PathSettings.geometric(8, 0.01), settings);
      assertEquals(8, path.points().size());
      for (Solution point : path.points()) {
        assertEquals(Status.OPTIMAL, point.status());
        assertEquals(
            Smop.solve(data, Target.rho(point.rho()), settings).objective(),
            point.objective(),
            2e-6 * point.objective());
      }
    }
  }

  @Test
  void longPathSharesItsScansWhileThePoolIsThinned() {
    Data data = Sample.planted(60, 12_000, 4).data();
    SolutionPath path = Smop.path(data, PathSettings.geometric(100, 0.005), SCALED);
    assertEquals(100, path.points().stream().filter(p -> p.status() == Status.OPTIMAL).count());
    assertTrue(path.passes() < 40, () -> path.passes() + " passes");
    for (int i = 0; i < 100; i += 33) {
      Solution point = path.points().get(i);
      double alone = Smop.solve(data, Target.rho(point.rho()), SCALED).objective();
      assertEquals(alone, point.objective(), 2e-6 * alone);
    }
  }

  @Test
  void infeasibleTailKeepsThePointsBeforeIt() {
    Data data = Data.ofRows(new double[][] {{1}, {0}}, new double[] {12, 5});
    SolutionPath path = Smop.path(data, PathSettings.ofRhos(1, 13, 4, 6), Settings.defaults());
    assertEquals(List.of(13.0, 6.0), path.points().stream().map(Solution::rho).toList());
    Solution tail = path.infeasibleTail().orElseThrow();
    assertEquals(4, tail.rho());
    assertEquals(5, tail.smallestResidualNorm().orElseThrow(), 1e-12);
  }

  /** With a fold for each row, the folds do not depend on the seed. */
  @Test
  void validationMatchesFitsWithoutEachRow() {
    int rows = 12;
    Sample sample = Sample.planted(rows, 30, 2);
    Settings settings = SCALED.withTolerance(1e-9);
    SolutionPath path =
        Smop.path(
            sample.data(), PathSettings.ofRhoRatios(0.8, 0.3, 0.1).withFolds(rows, 7), settings);
    Validation validation = path.validation().orElseThrow();
    for (int point = 0; point < 3; point++) {
      Target target = Target.rho(path.points().get(point).rho() * Math.sqrt((rows - 1.0) / rows));
      double[] errors =
          IntStream.range(0, rows)
              .mapToDouble(
                  i ->
                      Math.pow(
                          sample
                              .residual(
                                  Smop.solve(sample.without(i).data(), target, settings)
                                      .coefficients())[i],
                          2))
              .toArray();
      double mean = IntStream.range(0, rows).mapToDouble(i -> errors[i]).sum() / rows;
      double squares =
          IntStream.range(0, rows).mapToDouble(i -> Math.pow(errors[i] - mean, 2)).sum();
      assertEquals(mean, validation.meanSquaredErrors().get(point), 1e-5 * mean);
      assertEquals(
          Math.sqrt(squares / (rows - 1) / rows),
          validation.standardErrors().get(point),
          1e-5 * mean);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "housing_scale, 3, true",
    "pyrim_scale, 2, true",
    "bodyfat_scale, 2, true",
    "abalone_scale, 3, true",
    "housing_scale, 3, false",
    "space_ga_scale, 4, false"
  })
  void theFoldsLooserProofsMoveTheCurveByUnderAHundredthOfItsStandardError(
      String name, int degree, boolean adaptive) throws IOException {
    Data data = Sample.shared(name).data();
    Settings settings = SCALED.withPolyDegree(degree);
    PathSettings path =
        (adaptive ? PathSettings.adaptive() : PathSettings.geometric(20, 0.62)).withFolds(5, 1);
    PathResult loose = (PathResult) Smop.path(data, path, settings);
    PathResult close = (PathResult) Smop.path(data, path, settings.withTolerance(1e-9));
    int rows = loose.results().get(0).dual().length;
    assertEquals(
        adaptive ? 1e-6 * Math.max(1000, rows) : 1e-2 / Math.sqrt(rows),
        loose.foldTolerance(),
        1e-12);
    assertEquals(1e-9 * Math.max(1000, rows), close.foldTolerance(), 1e-12);
    for (int point = 0; point < Math.min(loose.points().size(), close.points().size()); point++) {
      assertEquals(
          close.validated().meanSquaredErrors().get(point),
          loose.validated().meanSquaredErrors().get(point),
          close.validated().standardErrors().get(point) / 100,
          "point " + point);
    }
  }

  @Test
  void choosesTheLeastErrorAndTheSimplestPointNearIt() {
    Validation validation =
        Smop.path(
                Sample.planted(80, 200, 3).data(),
                PathSettings.geometric(30, 0.002).withFolds(5, 1),
                SCALED)
            .validation()
            .orElseThrow();
    List<Double> errors = validation.meanSquaredErrors();
    double least = errors.stream().mapToDouble(error -> error).min().orElseThrow();
    double bar = least + validation.standardErrors().get(validation.minimum());
    assertEquals(least, errors.get(validation.minimum()));
    assertTrue(least < 3 * Sample.NOISE_SD * Sample.NOISE_SD);
    assertEquals(
        IntStream.range(0, 30).filter(i -> errors.get(i) <= bar).findFirst().orElseThrow(),
        validation.oneStandardError());
  }
}

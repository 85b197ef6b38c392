package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Groups;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.Solver;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.testing.SharedData;

/** The paper's polynomial instances, against optima certified elsewhere. */
class ReferencesTest {
  /** The passes that l1 may take, by data set and rho ratio. */
  private static final Map<String, Integer> MOST_PASSES =
      Map.of(
          "pyrim_scale 0.05",
          8,
          "pyrim_scale 0.015",
          15,
          "housing_scale 0.1",
          9,
          "housing_scale 0.04",
          16,
          "bodyfat_scale 0.001",
          11,
          "bodyfat_scale 0.0001",
          14,
          "triazines_scale 0.1",
          16,
          "triazines_scale 0.03",
          29);

  static Stream<Arguments> lines() {
    return IntStream.rangeClosed(1, 24)
        .boxed()
        .flatMap(line -> Stream.of(Solver.values()).map(solver -> Arguments.of(line, solver)));
  }

  @ParameterizedTest
  @MethodSource("lines")
  void reachesTheReference(int line, Solver solver) throws IOException {
    String[] row = Files.readAllLines(SharedData.path("references.tsv")).get(line).split("\t", -1);
    Sample sample = Sample.shared(row[0]);
    Penalty penalty =
        Map.of(
                "l1",
                Penalty.l1(),
                "slope",
                Penalty.slopeLinear(),
                "group",
                Penalty.group(Groups.ofSize(2)))
            .get(row[2]);
    double ratio = Double.parseDouble(row[3]);

    Solution solution =
        Smop.solve(
            sample.data(),
            Target.rhoRatio(ratio),
            Settings.defaults()
                .withPolyDegree(Integer.parseInt(row[1]))
                .withPenalty(penalty)
                .withSolver(solver));

    assertEquals(Status.OPTIMAL, solution.status());
    assertEquals(1, solution.objective() / Double.parseDouble(row[4]), 2e-6);
    assertEquals(1, solution.lambda() / solution.lambdaMax() / Double.parseDouble(row[5]), 2e-4);
    assertEquals(
        ratio,
        Vectors.norm(sample.residual(solution.coefficients())) / Vectors.norm(sample.labels()),
        1e-6 * ratio);
    if (penalty.kind() == Penalty.Kind.L1) {
      assertTrue(
          solution.passes() <= MOST_PASSES.get(row[0] + " " + row[3]),
          () -> solution.passes() + " passes");
      assertTrue(solution.coefficients().nonZeros() <= sample.rows().length);
    }
  }

  @Test
  void pathOfAHundredPointsSharesItsScans() throws IOException {
    double[] ratios =
        IntStream.range(0, 100).mapToDouble(i -> 0.1 * (1.5 - 0.5 * i / 99)).toArray();
    SolutionPath path =
        Smop.path(
            Sample.shared("housing_scale").data(),
            PathSettings.ofRhoRatios(ratios),
            Settings.defaults().withPolyDegree(7));
    assertEquals(
        List.of(Status.OPTIMAL), path.points().stream().map(Solution::status).distinct().toList());
    assertEquals(100, path.points().size());
    assertTrue(path.passes() < 60, () -> path.passes() + " passes");
  }
}

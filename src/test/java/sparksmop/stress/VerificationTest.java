package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.verify.Claim;
import sparksmop.internal.fit.verify.Verification;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.solver.problem.Regression;

/** The check behind the verify command, on the stress run's random problems. */
class VerificationTest {
  private static final int PROBLEMS = Integer.getInteger("verification.count", 40);

  @ParameterizedTest
  @EnumSource(Family.class)
  void confirmsEveryAnswerAndRefutesAScaledOne(Family family) {
    List<String> wrong = new ArrayList<>();
    int confirmed = 0;
    for (int seed = 0; seed < PROBLEMS; seed++) {
      RandomProblem problem = RandomProblem.of(family, seed);
      Settings settings = problem.settings().withRefit(family.loss() == Loss.SQUARED);
      try (ColumnSource source =
          LocalSources.open(List.of(StressTest.block(problem.data())), Layout.of(settings))) {
        List<FitResult> answers = Fit.solve(source, problem.target(), settings);
        List<String> faults = faults(source, problem, answers);
        confirmed++;
        if (!faults.isEmpty()) {
          wrong.add(
              seed + " " + answers.get(0).status() + ": " + faults + " " + problem.description());
        }
        boolean chooses =
            answers.get(0).status() == Status.OPTIMAL
                && answers.stream().anyMatch(answer -> answer.coefficients().nonZeros() > 0);
        if (chooses
            && faults(source, problem, answers.stream().map(VerificationTest::scaled).toList())
                .isEmpty()) {
          wrong.add(seed + ": a scaled answer passed " + problem.description());
        }
      } catch (InvalidInputException refused) {
        // Some random problems are senseless on purpose.
      }
    }
    assertEquals("", String.join("\n", wrong));
    assertTrue(confirmed > PROBLEMS / 2);
  }

  private static List<String> faults(
      ColumnSource source, RandomProblem problem, List<FitResult> answers) {
    return faults(
        source,
        problem,
        answers.stream().map(answer -> List.of(new Claim(problem.target(), answer, true))));
  }

  private static List<String> faults(
      ColumnSource source, RandomProblem problem, Stream<List<Claim>> claims) {
    return Verification.of(
            Regression.of(source, problem.settings()), claims.toList(), (label, asked) -> asked)
        .stream()
        .flatMap(findings -> findings.answers().stream())
        .flatMap(figures -> figures.faults().stream())
        .toList();
  }

  /** A default path keeps few dual vectors, so most points are checked without theirs. */
  @ParameterizedTest
  @EnumSource(Family.class)
  void confirmsEveryPointOfADefaultPathWithoutItsDualVector(Family family) {
    List<String> wrong = new ArrayList<>();
    int confirmed = 0;
    for (int seed = 0; seed < PROBLEMS / 8; seed++) {
      RandomProblem problem = RandomProblem.of(family, seed).onDefaultPath(false);
      try (ColumnSource source =
          LocalSources.open(
              List.of(StressTest.block(problem.data())), Layout.of(problem.settings()))) {
        List<PathResult> paths = Fit.path(source, PathSettings.adaptive(), problem.settings());
        List<String> faults =
            faults(
                source,
                problem,
                paths.stream()
                    .map(
                        path ->
                            path.results().stream().map(VerificationTest::withoutDual).toList()));
        confirmed++;
        if (!faults.isEmpty()) {
          wrong.add(seed + ": " + faults.get(0) + " " + problem.description());
        }
      } catch (InvalidInputException refused) {
        // Some random problems are senseless on purpose.
      }
    }
    assertEquals("", String.join("\n", wrong));
    assertTrue(confirmed > 0);
  }

  private static Claim withoutDual(FitResult point) {
    Proof proof = point.proof().withDual(RowVector.of(new double[0]), new double[0]);
    return new Claim(
        null,
        new FitResult(
            point.coefficients(), point.refitted(), new long[0], proof, point.statistics()),
        true);
  }

  private static FitResult scaled(FitResult answer) {
    LinearModel model = answer.coefficients();
    LinearModel scaled =
        new LinearModel(
            model.indices(),
            Arrays.stream(model.values()).map(value -> 1.5 * value).toArray(),
            model.intercepts(),
            model.inputColumns(),
            model.polyDegree());
    return new FitResult(
        scaled, null, answer.warmStartColumns(), answer.proof(), answer.statistics());
  }
}

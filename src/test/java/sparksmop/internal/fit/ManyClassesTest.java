package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;
import sparksmop.Solver;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;

/** The multinomial loss, through the Java API. */
class ManyClassesTest {
  private static final int ROWS = 120;
  private static final int COLUMNS = 90;
  private static final double[][] A = new double[ROWS][];
  private static final double[] CLASSES = new double[ROWS];
  private static final double[] WEIGHTS = new double[ROWS];
  private static final Settings MULTINOMIAL =
      Settings.defaults().withLoss(Loss.MULTINOMIAL).withIntercept(true);

  static {
    Random random = new Random(1);
    for (int i = 0; i < ROWS; i++) {
      A[i] = DoubleStream.generate(random::nextGaussian).limit(COLUMNS).toArray();
      A[i][i % 4] += 1.5;
      CLASSES[i] = 10 * (i % 4) - 5;
      WEIGHTS[i] = i % 11 == 0 ? 0 : 0.5 + random.nextDouble();
    }
  }

  static Stream<Settings> models() {
    Settings plain = MULTINOMIAL.withStandardize(true);
    return Stream.of(
        plain,
        plain.withIntercept(false),
        plain.withNonNegative(true),
        plain.withPenaltyWeights(free(0, 5)),
        plain.withPenalty(Penalty.multiTask()),
        plain.withPenalty(Penalty.elasticNet(0.8)),
        plain.withPenalty(Penalty.group(Groups.ofSize(2))),
        plain.withPenalty(Penalty.sparseGroup(Groups.ofSize(4), 0.5)));
  }

  private static double[] free(int... columns) {
    double[] weights = Vectors.filled(COLUMNS, 1);
    IntStream.of(columns).forEach(column -> weights[column] = 0);
    return weights;
  }

  @ParameterizedTest
  @MethodSource("models")
  void bothSolversProveOneOptimumAndAPathValidatesIt(Settings settings) {
    Data data = Data.ofRows(A, CLASSES, WEIGHTS);
    List<SolutionPath> paths =
        Smop.pathAll(data, PathSettings.adaptive().withFolds(3, 0).withMaxNonZeros(30), settings);
    assertEquals(4, paths.size());
    SolutionPath path = paths.get(0);
    assertEquals(List.of(), path.warnings());
    Validation validation = path.validation().orElseThrow();
    assertTrue(validation.errorRates().get(validation.minimum()) < 0.5);
    Solution last = path.points().get(path.points().size() - 1);
    Solution alone =
        Smop.solveAll(data, Target.rho(last.rho()), settings.withSolver(Solver.SMOP)).get(0);
    assertEquals(Status.OPTIMAL, alone.status());
    assertEquals(last.objective(), alone.objective(), 5e-5 * last.objective());
  }

  @Test
  void eachClassChoosesItsOwnColumnUnlessTheyChooseTogether() {
    Data data = Data.ofRows(A, CLASSES);
    List<Solution> apart = Smop.solveAll(data, Target.rhoRatio(0.85), MULTINOMIAL);
    List<Solution> together =
        Smop.solveAll(data, Target.rhoRatio(0.85), MULTINOMIAL.withPenalty(Penalty.multiTask()));
    for (int k = 0; k < 4; k++) {
      assertArrayEquals(new long[] {k}, apart.get(k).coefficients().indices());
      assertArrayEquals(new long[] {0, 1, 2, 3}, together.get(k).coefficients().indices());
    }
    assertEquals(0, apart.stream().mapToDouble(own -> own.coefficients().intercept()).sum(), 1e-12);
    Solution again =
        Smop.solveAll(data, Target.rhoRatio(0.85), MULTINOMIAL.withWarmStarts(apart)).get(0);
    assertTrue(again.passes() < apart.get(0).passes());
  }

  @Test
  void twoClassesHaveTheLogisticOptimum() {
    Data data = Data.ofRows(A, Arrays.stream(CLASSES).map(Math::signum).toArray(), WEIGHTS);
    double expected =
        Smop.solve(data, Target.lambda(3), MULTINOMIAL.withLoss(Loss.LOGISTIC)).objective();
    assertEquals(
        expected,
        Smop.solveAll(data, Target.lambda(3), MULTINOMIAL).get(0).objective(),
        2e-6 * expected);
  }

  @Test
  void anUnpenalisedLevelThatLacksAClassRulesItOut() {
    double[][] rows = Stream.of(A).map(double[]::clone).toArray(double[][]::new);
    for (int i = 0; i < ROWS; i++) {
      rows[i][8] = i < 9 && i % 4 != 3 ? 1 : 0;
      rows[i][9] = 1 - rows[i][8];
    }
    List<Solution> found =
        Smop.solveAll(
            Data.ofRows(rows, CLASSES),
            Target.lambda(5),
            MULTINOMIAL.withPenaltyWeights(free(8, 9)));
    assertEquals(Status.OPTIMAL, found.get(0).status());
    assertTrue(
        found.get(3).coefficients().predict(rows[0])
            < found.get(0).coefficients().predict(rows[0]) - 15);
  }

  @Test
  void refusesWhatHasNoMeaning() {
    Data data = Data.ofRows(A, CLASSES);
    Target target = Target.rhoRatio(0.8);
    refused("solveAll", () -> Smop.solve(data, target, MULTINOMIAL));
    refused("no offset", () -> Smop.solveAll(data.withOffset(WEIGHTS), target, MULTINOMIAL));
    refused("one label", () -> Smop.solveAll(data.withLabel(CLASSES), target, MULTINOMIAL));
    refused(
        "slope", () -> Smop.solveAll(data, target, MULTINOMIAL.withPenalty(Penalty.slopeLinear())));
    refused("it has 1", () -> Smop.solveAll(Data.ofRows(A, new double[ROWS]), target, MULTINOMIAL));
    double[] rare = CLASSES.clone();
    rare[7] = 99;
    refused(
        "class '99'",
        () ->
            Smop.pathAll(
                Data.ofRows(A, rare), PathSettings.adaptive().withFolds(3, 0), MULTINOMIAL));
  }

  private static void refused(String words, Executable call) {
    String message = assertThrows(InvalidInputException.class, call).getMessage();
    assertTrue(message.contains(words), message);
  }
}

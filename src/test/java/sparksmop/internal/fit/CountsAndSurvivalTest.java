package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.matrix.SourceContract.assertRefused;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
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
import sparksmop.SolutionPath.Validation;
import sparksmop.Solver;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.PenaltyType;

/** The Poisson and Cox losses and offsets, through the Java API. */
class CountsAndSurvivalTest {
  private static final int ROWS = 120;
  private static final int COLUMNS = 150;
  private static final double[][] A = new double[ROWS][];
  private static final double[] WEIGHTS = new double[ROWS];
  private static final double[] COUNTS = new double[ROWS];
  private static final double[] TIMES = new double[ROWS];
  private static final boolean[] EVENTS = new boolean[ROWS];
  private static final String[] STRATA = new String[ROWS];

  static {
    Random random = new Random(1);
    for (int i = 0; i < ROWS; i++) {
      A[i] = Stream.generate(random::nextGaussian).limit(COLUMNS).mapToDouble(x -> x).toArray();
      double rate = Math.exp(0.8 * (A[i][0] + A[i][1] - A[i][2]));
      WEIGHTS[i] = i % 11 == 0 ? 0 : 0.5 + random.nextDouble();
      for (double wait = random.nextExponential();
          wait < 2 * rate;
          wait += random.nextExponential()) {
        COUNTS[i]++;
      }
      TIMES[i] = Math.ceil(10 * random.nextExponential() / rate);
      EVENTS[i] = random.nextInt(4) > 0;
      STRATA[i] = "site " + i % 2;
    }
  }

  static Stream<Settings> models() {
    PenaltyType.Arguments arguments =
        new PenaltyType.Arguments(Penalty.slopeLinear(), Groups.ofSize(3), 0.8);
    double[] twoFree =
        IntStream.range(0, COLUMNS).mapToDouble(j -> j == 0 || j == 5 ? 0 : 1).toArray();
    return Stream.of(Loss.POISSON, Loss.COX)
        .map(loss -> Settings.defaults().withLoss(loss).withIntercept(true).withStandardize(true))
        .flatMap(
            settings ->
                Stream.concat(
                    Stream.of(PenaltyType.values())
                        .map(type -> settings.withPenalty(type.create(arguments))),
                    Stream.of(
                        settings.withPenaltyWeights(twoFree),
                        settings.withPenaltyWeights(twoFree).withNonNegative(true))));
  }

  private static Data data(Loss loss) {
    return switch (loss) {
      case COX -> Data.ofRows(A, TIMES, WEIGHTS).withEvent(EVENTS).withStrata(STRATA);
      case LOGISTIC -> Data.ofRows(A, Arrays.stream(COUNTS).map(Math::signum).toArray(), WEIGHTS);
      default -> Data.ofRows(A, COUNTS, WEIGHTS);
    };
  }

  @ParameterizedTest
  @MethodSource("models")
  void bothSolversProveOneOptimumAndAPathValidatesIt(Settings settings) {
    Data data = data(settings.loss());
    SolutionPath path =
        Smop.path(data, PathSettings.adaptive().withFolds(3, 0).withMaxNonZeros(40), settings);
    assertEquals(List.of(), path.warnings());
    Validation validation = path.validation().orElseThrow();
    assertTrue(
        validation.meanSquaredErrors().get(validation.minimum())
            < validation.meanSquaredErrors().get(0));
    assertEquals(
        settings.loss() == Loss.COX ? path.points().size() : 0, validation.concordances().size());
    Solution last = path.points().get(path.points().size() - 1);
    Solution alone = Smop.solve(data, Target.rho(last.rho()), settings.withSolver(Solver.SMOP));
    assertEquals(Status.OPTIMAL, alone.status());
    assertEquals(last.objective(), alone.objective(), 5e-5 * last.objective());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MULTINOMIAL")
  void anOffsetOfAnUnpenalisedColumnComesOffItsCoefficient(Loss loss) {
    double[] firstFree = Vectors.filled(COLUMNS, 1);
    firstFree[0] = 0;
    Settings settings =
        Settings.defaults()
            .withLoss(loss)
            .withIntercept(true)
            .withPenaltyWeights(firstFree)
            .withTolerance(1e-9);
    double[] offsets = Stream.of(A).mapToDouble(row -> 3 * row[0]).toArray();
    PathSettings grid = PathSettings.adaptive().withFolds(3, 0).withMaxNonZeros(10);
    SolutionPath plain = Smop.path(data(loss), grid, settings);
    SolutionPath shifted = Smop.path(data(loss).withOffset(offsets), grid, settings);
    int last = plain.points().size() - 1;
    double[] expected = plain.points().get(last).coefficients().values();
    expected[0] -= 3;
    assertArrayEquals(expected, shifted.points().get(last).coefficients().values(), 1e-5);
    assertEquals(
        plain.validation().orElseThrow().meanSquaredErrors().get(last),
        shifted.validation().orElseThrow().meanSquaredErrors().get(last),
        1e-4);
  }

  @Test
  void aGridOfRhosValidatesTheSurvivalModelsOfTheDefaultPath() {
    Random random = new Random(2);
    double[][] rows =
        Stream.generate(() -> random.doubles(40, -1, 1).toArray())
            .limit(600)
            .toArray(double[][]::new);
    double[] times =
        Stream.of(rows)
            .mapToDouble(row -> random.nextExponential() * Math.exp(row[0] + row[1]))
            .toArray();
    boolean[] events = new boolean[times.length];
    Arrays.fill(events, true);
    Data data = Data.ofRows(rows, times).withEvent(events);
    Settings cox = Settings.defaults().withLoss(Loss.COX);
    SolutionPath byLambda = Smop.path(data, PathSettings.adaptive().withFolds(5, 0), cox);
    Validation expected = byLambda.validation().orElseThrow();
    PathSettings grid = PathSettings.ofRhos(byLambda.points().get(20).rho()).withFolds(5, 0);
    double gain = expected.meanSquaredErrors().get(0) - expected.meanSquaredErrors().get(20);
    assertEquals(
        expected.meanSquaredErrors().get(20),
        Smop.path(data, grid, cox).validation().orElseThrow().meanSquaredErrors().get(0),
        gain / 8);
  }

  @ParameterizedTest
  @EnumSource(names = {"POISSON", "COX"})
  void anUnpenalisedLevelWhereNothingHappensDropsOutOfTheFit(Loss loss) {
    double[][] rows = Stream.of(A).map(double[]::clone).toArray(double[][]::new);
    double[] others = Vectors.filled(ROWS, 1);
    for (int i = 0; i < ROWS; i++) {
      rows[i][9] = i < 40 && COUNTS[i] == 0 && !EVENTS[i] ? 1 : 0;
      others[i] -= rows[i][9];
    }
    double[] free = Vectors.filled(COLUMNS, 1);
    free[9] = 0;
    Settings settings =
        Settings.defaults().withLoss(loss).withIntercept(true).withPenaltyWeights(free);
    Function<double[], Solution> solve =
        weights ->
            Smop.solve(
                loss == Loss.COX
                    ? Data.ofRows(rows, TIMES, weights).withEvent(EVENTS)
                    : Data.ofRows(rows, COUNTS, weights),
                Target.lambda(15),
                settings);
    Solution found = solve.apply(Vectors.filled(ROWS, 1));
    assertTrue(Vectors.support(others).length < ROWS);
    assertEquals(Status.OPTIMAL, found.status());
    assertEquals(solve.apply(others).objective(), found.objective(), 2e-6 * found.objective());
  }

  @Test
  void hugeCountsOnlyMoveTheIntercept() {
    Settings settings = Settings.defaults().withLoss(Loss.POISSON).withIntercept(true);
    Solution small = Smop.solve(Data.ofRows(A, COUNTS), Target.rhoRatio(0.4), settings);
    Solution huge =
        Smop.solve(Data.ofRows(A, Vectors.scaled(1e12, COUNTS)), Target.rhoRatio(0.4), settings);
    assertEquals(Status.OPTIMAL, huge.status());
    assertEquals(small.objective(), huge.objective(), 1e-5);
    assertEquals(
        small.coefficients().intercept() + Math.log(1e12), huge.coefficients().intercept(), 1e-4);
  }

  @Test
  void survivalDependsOnNeitherTheUnitOfTimeNorAColumnsOrigin() {
    Settings settings = Settings.defaults().withLoss(Loss.COX);
    double[][] moved =
        Stream.of(A)
            .map(row -> Vectors.plus(row, 1e6, Vectors.filled(COLUMNS, 1)))
            .toArray(double[][]::new);
    Solution plain =
        Smop.solve(Data.ofRows(A, TIMES).withEvent(EVENTS), Target.rhoRatio(0.8), settings);
    Solution other =
        Smop.solve(
            Data.ofRows(moved, Vectors.scaled(1e13, TIMES)).withEvent(EVENTS),
            Target.rhoRatio(0.8),
            settings.withIntercept(true));
    assertEquals(Status.OPTIMAL, other.status());
    assertEquals(0, other.coefficients().intercept());
    assertEquals(plain.objective(), other.objective(), 1e-5 * plain.objective());
  }

  @ParameterizedTest
  @EnumSource(names = {"POISSON", "COX"})
  void aDevianceThatTooFewColumnsCannotReachIsProvedOutOfReach(Loss loss) {
    double[] few =
        IntStream.range(0, COLUMNS)
            .mapToDouble(j -> j < 5 ? 1 : Double.POSITIVE_INFINITY)
            .toArray();
    Settings settings =
        Settings.defaults().withLoss(loss).withIntercept(true).withPenaltyWeights(few);
    assertEquals(
        Status.INFEASIBLE, Smop.solve(data(loss), Target.rhoRatio(0.1), settings).status());
  }

  @Test
  void refusesWhatTheLossCannotTake() {
    Settings cox = Settings.defaults().withLoss(Loss.COX);
    Settings poisson = cox.withLoss(Loss.POISSON);
    Target half = Target.rhoRatio(0.5);
    Data timed = Data.ofRows(A, TIMES);
    assertRefused("which times end", () -> Smop.solve(timed, half, cox));
    assertRefused("no events", () -> Smop.solve(timed.withEvent(new boolean[ROWS]), half, cox));
    assertRefused(
        "one label", () -> Smop.solveAll(timed.withEvent(EVENTS).withLabel(TIMES), half, cox));
    assertRefused(
        "belong to the cox loss", () -> Smop.solve(timed.withEvent(EVENTS), half, poisson));
    assertRefused(
        "negative", () -> Smop.solve(Data.ofRows(A, Vectors.scaled(-1, TIMES)), half, poisson));
    assertRefused("above 0", () -> Smop.solve(Data.ofRows(A, new double[ROWS]), half, poisson));
  }
}

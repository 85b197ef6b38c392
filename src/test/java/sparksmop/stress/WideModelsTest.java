package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.Pass;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.Combinations;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.SparkSources;
import sparksmop.testing.TestSpark;

/** The models on far more columns than the pool holds, so that their proofs rest on the scan. */
class WideModelsTest {
  private static final int ROWS = 40;
  private static final int WIDTH = 5000;
  private static final Settings BASE = Settings.defaults().withIntercept(true);
  private static final Target TARGET = Target.rhoRatio(0.4);

  private final Dice dice = new Dice(1);
  private final double[][] columns =
      Stream.generate(this::column).limit(WIDTH).toArray(double[][]::new);

  static Stream<Settings> models() {
    return Stream.of(
            Penalty.elasticNet(0.3),
            Penalty.fused(0.1),
            Penalty.fused(0.7),
            Penalty.multiTask(),
            Penalty.slopeBh(0.1))
        .map(BASE::withPenalty)
        .flatMap(
            settings ->
                Stream.of(
                    settings,
                    settings.withLoss(Loss.LOGISTIC).withStandardize(true).withNonNegative(true)));
  }

  @ParameterizedTest
  @MethodSource("models")
  void isProvedOverAllColumns(Settings settings) {
    List<RandomData> data =
        labels(settings.penalty().kind() == Penalty.Kind.MULTI_TASK ? 3 : 1, settings);
    try (ColumnSource source = open(data, settings)) {
      List<FitResult> results = Fit.solve(source, TARGET, settings);
      assertProved(data, settings, results);
      List<Pass> passes = results.get(0).history();
      assertTrue(passes.get(passes.size() - 1).workingSet() < WIDTH);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void sparkCarriesRunSumsAndRowNorms(boolean fused) {
    Settings settings = BASE.withPenalty(fused ? Penalty.fused(0.1) : Penalty.multiTask());
    List<RandomData> data = labels(fused ? 1 : 2, settings);
    Rows rows = new Rows(TestSpark.context().parallelize(List.of(StressTest.block(data))), true);
    try (ColumnSource source = SparkSources.open(rows, Layout.of(settings))) {
      assertProved(data, settings, Fit.solve(source, TARGET, settings));
    }
  }

  @Test
  void aFusedPathStartsAtTheEmptyModel() {
    Settings settings = BASE.withPenalty(Penalty.fused(0.1));
    try (ColumnSource source = open(labels(1, settings), settings)) {
      List<FitResult> points =
          Fit.path(source, PathSettings.adaptive().withMaxNonZeros(60), settings).get(0).results();
      double[] z =
          Arrays.stream(columns)
              .mapToDouble(column -> Vectors.dot(column, points.get(0).dual()))
              .toArray();
      double polar = new ReferencePenalty(settings.penalty(), WIDTH, false).polar(z);
      assertEquals(1, points.get(0).lambdaMax() / polar, 1e-8);
      assertTrue(
          points.size() > 2 && points.stream().allMatch(point -> point.status() == Status.OPTIMAL));
    }
  }

  @Test
  void twentyLabelsShareTheirScansAndMayEachLackRows() {
    List<RandomData> data = labels(20, BASE);
    List<RandomData> gappy = new ArrayList<>();
    for (int label = 0; label < data.size(); label++) {
      double[] values = data.get(label).labels().clone();
      values[label] = Double.NaN;
      gappy.add(new RandomData(columns, values, Vectors.filled(ROWS, 1)));
      data.get(label).weights()[label] = 0;
    }
    AtomicInteger passes = new AtomicInteger();
    try (ColumnSource source = open(gappy, BASE)) {
      List<FitResult> results = Fit.solve(counting(source, passes), TARGET, BASE);
      for (int label = 0; label < data.size(); label++) {
        assertProved(List.of(data.get(label)), BASE, List.of(results.get(label)));
      }
      assertEquals(results.stream().mapToInt(Solution::passes).max().orElseThrow(), passes.get());
      Settings joint = BASE.withPenalty(Penalty.multiTask());
      assertRefused("label 1 is missing", () -> Fit.solve(source, TARGET, joint));
    }
  }

  @Test
  void severalLabelsAreValidated() {
    for (Settings settings : List.of(BASE, BASE.withPenalty(Penalty.multiTask()))) {
      try (ColumnSource source = open(labels(2, settings), settings)) {
        List<PathResult> paths =
            Fit.path(source, PathSettings.ofRhoRatios(0.9, 0.6).withFolds(2, 0), settings);
        assertEquals(
            List.of(2, 2),
            paths.stream()
                .map(path -> path.validation().orElseThrow().meanSquaredErrors().size())
                .toList());
        assertTrue(paths.stream().allMatch(path -> path.warnings().isEmpty()));
      }
    }
  }

  @Test
  void senselessCombinationsAreRefusedByName() {
    Settings logistic = BASE.withLoss(Loss.LOGISTIC);
    assertRefused("noise sd", () -> Combinations.check(Target.noiseSd(1), logistic));
    assertRefused("rho above 0", () -> Combinations.check(Target.rho(0), logistic));
    assertRefused("refit", () -> Combinations.check(logistic.withRefit(true)));
    assertRefused(
        "polynomial",
        () -> Combinations.check(BASE.withPenalty(Penalty.fused(0.5)).withPolyDegree(2)));
    try (ColumnSource source = open(labels(2, BASE), BASE)) {
      assertRefused("two classes", () -> Fit.solve(source, TARGET, logistic));
    }
  }

  private static void assertRefused(String words, Runnable call) {
    String message = assertThrows(InvalidInputException.class, call::run).getMessage();
    assertTrue(message.contains(words), message);
  }

  private static void assertProved(
      List<RandomData> data, Settings settings, List<FitResult> results) {
    Model model = Model.of(data, settings);
    Solution joined = StressTest.joined(results, model);
    assertEquals(Status.OPTIMAL, joined.status());
    assertEquals(Optional.empty(), new Audit(model, TARGET, joined).fault());
  }

  /** The source, with its shared passes counted. */
  private static ColumnSource counting(ColumnSource source, AtomicInteger passes) {
    return (ColumnSource)
        Proxy.newProxyInstance(
            ColumnSource.class.getClassLoader(),
            new Class<?>[] {ColumnSource.class},
            (proxy, method, arguments) -> {
              passes.addAndGet(method.getName().equals("scanTogether") ? 1 : 0);
              return method.invoke(source, arguments);
            });
  }

  private static ColumnSource open(List<RandomData> data, Settings settings) {
    return LocalSources.open(List.of(StressTest.block(data)), Layout.of(settings));
  }

  /** One column in ten is empty, and so in no block. */
  private double[] column() {
    return dice.oneIn(10)
        ? new double[ROWS]
        : Dice.vector(ROWS, () -> dice.oneIn(3) ? dice.gaussian() : 0);
  }

  /** The signal has a run across the end of the first 1,024 columns, and one at the last column. */
  private List<RandomData> labels(int count, Settings settings) {
    List<RandomData> data = new ArrayList<>();
    while (data.size() < count) {
      double[] labels = Dice.vector(ROWS, dice::gaussian);
      IntStream.concat(IntStream.range(1010, 1040), IntStream.range(WIDTH - 10, WIDTH))
          .forEach(j -> Vectors.add(1, columns[j], labels));
      if (settings.loss() == Loss.LOGISTIC) {
        Arrays.setAll(labels, i -> labels[i] > 0 ? 1 : 0);
      }
      data.add(new RandomData(columns, labels, Vectors.filled(ROWS, 1)));
    }
    return data;
  }
}

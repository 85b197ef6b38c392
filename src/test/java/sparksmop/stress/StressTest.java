package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Solution;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.stress.Trial.Outcome;
import sparksmop.stress.Trial.Verdict;

/**
 * Seeded awkward problems, each answer audited. {@code -Dstress.count=10000} runs more solves,
 * {@code -Dstress.paths=500} more paths, {@code -Dstress.family=FUSED} only one family, {@code
 * -Dstress.first=N} starts at another seed, and {@code -Dstress.seed=N,M} shows those seeds'
 * passes.
 */
class StressTest {
  /** A hung solve keeps its thread busy, so the run stops after a few. */
  private static final int MOST_HANGS = 3;

  private static final String SHOWN_SEEDS = System.getProperty("stress.seed", "");

  static Stream<Family> families() {
    String only = System.getProperty("stress.family", "");
    return Arrays.stream(Family.values())
        .filter(family -> only.isEmpty() || only.contains(family.name()));
  }

  @ParameterizedTest
  @MethodSource("families")
  void solves(Family family) {
    long[] seeds = seeds(Integer.getInteger("stress.count", family == Family.NORMS ? 400 : 100));
    int unfinished = run(family.name(), seeds, seed -> RandomProblem.of(family, seed));
    assertTrue(unfinished < 0.001 * seeds.length, unfinished + " are not converged");
  }

  /**
   * The same problems on the default path, which has solvers of its own. A path has about a hundred
   * points, and is not converged if any one of them is not, on all rows or in a fold.
   */
  @ParameterizedTest
  @MethodSource("families")
  void paths(Family family) {
    long[] seeds = seeds(Integer.getInteger("stress.paths", 10));
    int unfinished =
        run(
            family + " paths",
            seeds,
            seed -> RandomProblem.of(family, seed).onDefaultPath(seed % 2 == 1));
    assertTrue(unfinished <= 0.02 * seeds.length, unfinished + " are not converged");
  }

  @ParameterizedTest(name = "{2}")
  @CsvSource({
    "LOGISTIC, 2358, the last digit of a huge intercept lengthens the residual that was proved the smallest",
    "COX, 9207, large predictors take the digits of the risks",
    "MULTINOMIAL, 2095, lambda is below the rounding of columns that the free ones explain",
    "MULTINOMIAL, 2189, the classes share a huge score, which takes the digits of their differences",
    "MULTINOMIAL, 4276, lambda falls below the rounding of every column"
  })
  void noClaimIsFalseWhere(Family family, long seed, String difficulty) {
    Verdict verdict = new Trial(RandomProblem.of(family, seed), false).run();
    assertTrue(
        verdict.outcome().compareTo(Outcome.NOT_CONVERGED) <= 0,
        () -> difficulty + ": " + verdict.detail());
  }

  private static long[] seeds(int count) {
    long first = Long.getLong("stress.first", 0);
    return SHOWN_SEEDS.isEmpty()
        ? LongStream.range(first, first + count).toArray()
        : Arrays.stream(SHOWN_SEEDS.split(",")).mapToLong(Long::parseLong).toArray();
  }

  /** Fails at a false claim, a crash or a hang, and returns how many are not converged. */
  private static int run(String name, long[] seeds, LongFunction<RandomProblem> problems) {
    Map<Outcome, Integer> tally = new EnumMap<>(Outcome.class);
    for (int i = 0; i < seeds.length && tally.getOrDefault(Outcome.HANG, 0) < MOST_HANGS; i++) {
      RandomProblem problem = problems.apply(seeds[i]);
      Verdict verdict = new Trial(problem, !SHOWN_SEEDS.isEmpty()).run();
      tally.merge(verdict.outcome(), 1, Integer::sum);
      if (!SHOWN_SEEDS.isEmpty() || !verdict.detail().isEmpty()) {
        System.out.printf(
            "seed %d %s: %s [%s]%n",
            seeds[i], verdict.outcome(), verdict.detail(), problem.description());
      }
    }
    System.out.println(name + ": " + tally);
    assertTrue(
        tally.keySet().stream().allMatch(outcome -> outcome.compareTo(Outcome.NOT_CONVERGED) <= 0),
        tally::toString);
    return tally.getOrDefault(Outcome.NOT_CONVERGED, 0);
  }

  /** The labels' results as one, with the columns and rows in the model's order. */
  static Solution joined(List<FitResult> results, Model model) {
    List<FitResult> tasks = results.stream().flatMap(result -> result.byOutput().stream()).toList();
    FitResult first = tasks.get(0);
    if (tasks.size() == 1) {
      return first;
    }
    double[] x = new double[model.columns.length];
    for (int task = 0; task < tasks.size(); task++) {
      LinearModel own = tasks.get(task).coefficients();
      for (int k = 0; k < own.nonZeros(); k++) {
        x[(int) own.indices()[k] * tasks.size() + task] = own.values()[k];
      }
      x[x.length - tasks.size() + task] += own.intercept();
    }
    Proof proof =
        first
            .proof()
            .withDual(
                RowVector.of(
                    tasks.stream().flatMapToDouble(task -> Arrays.stream(task.dual())).toArray()),
                tasks.stream().flatMapToDouble(task -> Arrays.stream(task.dualTail())).toArray());
    LinearModel all = new LinearModel(LongStream.range(0, x.length).toArray(), x, 0, x.length, 0);
    return new FitResult(all, null, new long[0], proof, first.statistics());
  }

  static RowBlock block(List<RandomData> tasks) {
    RandomData data = tasks.get(0);
    int rows = data.labels().length;
    int width = data.columns().length;
    int[] starts = new int[rows + 1];
    int[] columns = new int[rows * width];
    double[] values = new double[rows * width];
    int size = 0;
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < width; j++) {
        if (data.columns()[j][i] != 0) {
          columns[size] = j;
          values[size++] = data.columns()[j][i];
        }
      }
      starts[i + 1] = size;
    }
    boolean weighted = Arrays.stream(data.weights()).anyMatch(weight -> weight != 1);
    return new RowBlock(
        new RowFacts(
            tasks.stream().map(RandomData::labels).toArray(double[][]::new),
            weighted ? data.weights() : null,
            null,
            null,
            data.facts()),
        starts,
        Arrays.copyOf(columns, size),
        Arrays.copyOf(values, size),
        width);
  }
}

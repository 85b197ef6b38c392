package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.opentest4j.AssertionFailedError;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.SeveralLabels;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Seeded awkward problems, each answer audited. {@code -Dstress.count=10000} runs more, {@code
 * -Dstress.family=FUSED} only one family, {@code -Dstress.first=N} starts at another seed, and
 * {@code -Dstress.seed=N} shows one solve's passes.
 */
class StressTest {
  /** Thousands of times what a solve of this size takes. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** A hung solve keeps its thread busy, so the run stops after a few. */
  private static final int MOST_HANGS = 3;

  private static final Long ONLY_SEED = Long.getLong("stress.seed");

  private enum Outcome {
    OPTIMAL,
    INFEASIBLE,
    NOT_CONVERGED,
    /** Unpenalised columns separate the classes. */
    REFUSED,
    FALSE_OPTIMAL,
    FALSE_INFEASIBLE,
    FALSE_FIGURES,
    CRASH,
    HANG
  }

  private record Verdict(Outcome outcome, String detail) {}

  static Stream<Family> families() {
    String only = System.getProperty("stress.family", "");
    return Arrays.stream(Family.values())
        .filter(family -> only.isEmpty() || only.contains(family.name()));
  }

  @ParameterizedTest
  @MethodSource("families")
  void everyClaimHoldsAndNearlyAllConverge(Family family) {
    long first = ONLY_SEED != null ? ONLY_SEED : Long.getLong("stress.first", 0);
    int count =
        ONLY_SEED != null
            ? 1
            : Integer.getInteger("stress.count", family == Family.NORMS ? 400 : 100);
    Map<Outcome, Integer> tally = new EnumMap<>(Outcome.class);
    Arrays.stream(Outcome.values()).forEach(outcome -> tally.put(outcome, 0));
    for (long seed = first; seed < first + count && tally.get(Outcome.HANG) < MOST_HANGS; seed++) {
      RandomProblem problem = RandomProblem.of(family, seed);
      Verdict verdict = attempt(problem);
      tally.merge(verdict.outcome(), 1, Integer::sum);
      if (ONLY_SEED != null || !verdict.detail().isEmpty()) {
        System.out.printf(
            "seed %d %s: %s [%s]%n",
            seed, verdict.outcome(), verdict.detail(), problem.description());
      }
    }
    System.out.println(family + ": " + tally);
    int unfinished = tally.get(Outcome.NOT_CONVERGED);
    int sound =
        tally.get(Outcome.OPTIMAL)
            + tally.get(Outcome.INFEASIBLE)
            + tally.get(Outcome.REFUSED)
            + unfinished;
    assertEquals(count, sound, tally::toString);
    assertTrue(unfinished * 1000L < count, tally::toString);
  }

  /** Its residual is a millionth of labels that are far from 0, and a path solves it twice. */
  @Test
  void aShortResidualOnAPathStaysOrthogonalToTheIntercept() {
    assertEquals(new Verdict(Outcome.OPTIMAL, ""), attempt(RandomProblem.of(Family.NORMS, 714)));
  }

  private static Verdict attempt(RandomProblem problem) {
    List<Solution> solutions;
    try {
      solutions = assertTimeoutPreemptively(PATIENCE, () -> solve(problem));
    } catch (AssertionFailedError timeout) {
      return new Verdict(Outcome.HANG, "no answer");
    } catch (RuntimeException e) {
      boolean hasFree =
          ScaledProblem.unpenalisedIds(problem.settings().penaltyWeights().orElse(null)).length > 0;
      if (hasFree && e instanceof InvalidInputException && e.getMessage().contains("separate")) {
        return new Verdict(Outcome.REFUSED, "");
      }
      return new Verdict(
          Outcome.CRASH, e + " " + Arrays.stream(e.getStackTrace()).limit(4).toList());
    }
    Verdict verdict = null;
    for (Solution solution : solutions) {
      boolean onPath = problem.route() == RandomProblem.Route.PATH;
      verdict =
          judge(problem.model(), onPath ? Target.rho(solution.rho()) : problem.target(), solution);
      if (!verdict.detail().isEmpty()) {
        break;
      }
    }
    return verdict;
  }

  private static Verdict judge(Model model, Target target, Solution solution) {
    Optional<String> fault = new Audit(model, target, solution).fault();
    if (fault.isPresent()) {
      return new Verdict(
          switch (solution.status()) {
            case OPTIMAL -> Outcome.FALSE_OPTIMAL;
            case INFEASIBLE -> Outcome.FALSE_INFEASIBLE;
            case NOT_CONVERGED -> Outcome.FALSE_FIGURES;
          },
          fault.get());
    }
    String progress =
        "gap %.3g, residual %s, rho %s, %d passes"
            .formatted(
                solution.relativeGap(), solution.residualNorm(), solution.rho(), solution.passes());
    return new Verdict(
        Outcome.valueOf(solution.status().name()),
        solution.status() == Status.NOT_CONVERGED ? progress : "");
  }

  private static List<Solution> solve(RandomProblem problem) {
    Settings settings = problem.settings();
    if (ONLY_SEED != null) {
      settings = settings.withProgress(System.out::println);
    }
    try (ColumnSource source =
        LocalSources.open(List.of(block(problem.data())), Layout.of(settings))) {
      if (problem.route() == RandomProblem.Route.PATH) {
        double rho = problem.target().value();
        double norm = problem.model().labelNorm();
        PathSettings grid = PathSettings.ofRhos(rho, (rho + norm) / 2, 1.5 * rho);
        List<List<FitResult>> paths =
            SeveralLabels.path(source, grid, settings).stream()
                .map(
                    path ->
                        Stream.concat(path.results().stream(), Stream.ofNullable(path.tail()))
                            .toList())
                .toList();
        return IntStream.range(0, paths.get(0).size())
            .mapToObj(
                point ->
                    joined(paths.stream().map(path -> path.get(point)).toList(), problem.model()))
            .toList();
      }
      List<FitResult> starts =
          problem.route() == RandomProblem.Route.WARM_START
              ? SeveralLabels.solve(source, Target.rhoRatio(0.3), settings)
              : List.of();
      return List.of(
          joined(
              SeveralLabels.solve(source, problem.target(), settings, starts, best -> {}),
              problem.model()));
    }
  }

  /** The labels' results as one, with the columns and rows in the model's order. */
  static Solution joined(List<FitResult> tasks, Model model) {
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
                tasks.stream().flatMapToDouble(task -> Arrays.stream(task.dual())).toArray(),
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
            null),
        starts,
        Arrays.copyOf(columns, size),
        Arrays.copyOf(values, size),
        width);
  }
}

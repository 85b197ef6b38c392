package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.opentest4j.AssertionFailedError;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.ColumnOptions;

/** Solves one random problem, and audits every answer on the way. */
final class Trial {
  /** Thousands of times what a solve of this size takes. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final int FOLDS = 3;

  /** From the best to the worst. */
  enum Outcome {
    OPTIMAL,
    INFEASIBLE,
    /** Unpenalised columns leave no best model, or a fold holds all of a class or of the events. */
    REFUSED,
    NOT_CONVERGED,
    FALSE_OPTIMAL,
    FALSE_INFEASIBLE,
    FALSE_FIGURES,
    CRASH,
    HANG
  }

  /** The detail is empty where all is well. */
  record Verdict(Outcome outcome, String detail) {}

  private final RandomProblem problem;
  private final Settings settings;

  Trial(RandomProblem problem, boolean showPasses) {
    this.problem = problem;
    settings =
        showPasses ? problem.settings().withProgress(System.out::println) : problem.settings();
  }

  /** The worst verdict on any answer. */
  Verdict run() {
    try {
      return assertTimeoutPreemptively(PATIENCE, this::solve).stream()
          .max(Comparator.comparing(Verdict::outcome))
          .orElseThrow();
    } catch (AssertionFailedError timeout) {
      return new Verdict(Outcome.HANG, "no answer, in " + place(timeout.getCause()));
    } catch (RuntimeException e) {
      if (e instanceof InvalidInputException && isJustified(e.getMessage())) {
        return new Verdict(Outcome.REFUSED, "");
      }
      return new Verdict(Outcome.CRASH, e + " in " + place(e));
    }
  }

  private static List<StackTraceElement> place(Throwable thrown) {
    return Arrays.stream(thrown.getStackTrace()).limit(8).toList();
  }

  private boolean isJustified(String refusal) {
    return refusal.matches(".*(separate the classes|lack a class|fit .* perfectly).*")
        ? maySeparate()
        : refusal.matches(".*training rows of fold \\d have no.*");
  }

  private boolean maySeparate() {
    return ColumnOptions.unpenalisedIds(settings).length > 0
        || (problem.route() == RandomProblem.Route.VALIDATED_PATH
            && problem.data().stream().anyMatch(RandomData::hasLoneClass));
  }

  private List<Verdict> solve() {
    try (ColumnSource source =
        LocalSources.open(List.of(StressTest.block(problem.data())), Layout.of(settings))) {
      return switch (problem.route()) {
        case DIRECT -> solveFrom(List.of(), source);
        case WARM_START -> solveFrom(Fit.solve(source, Target.rhoRatio(0.3), settings), source);
        case PATH -> {
          double rho = problem.target().value();
          double norm = problem.model().labelNorm();
          yield follow(PathSettings.ofRhos(rho, (rho + norm) / 2, 1.5 * rho), source);
        }
        case DEFAULT_PATH -> follow(PathSettings.adaptive(), source);
        case VALIDATED_PATH -> follow(PathSettings.adaptive().withFolds(FOLDS, 0), source);
      };
    }
  }

  private List<Verdict> solveFrom(List<FitResult> starts, ColumnSource source) {
    List<FitResult> tasks = Fit.solve(source, problem.target(), settings.withWarmStarts(starts));
    return List.of(judge(problem.target(), StressTest.joined(tasks, problem.model())));
  }

  private List<Verdict> follow(PathSettings grid, ColumnSource source) {
    List<PathResult> paths = Fit.path(source, grid, settings);
    List<List<FitResult>> tasks =
        paths.stream()
            .map(
                path ->
                    Stream.concat(path.results().stream(), Stream.ofNullable(path.tail())).toList())
            .toList();
    Stream<Verdict> points =
        IntStream.range(0, tasks.get(0).size())
            .mapToObj(point -> tasks.stream().map(task -> task.get(point)).toList())
            .map(point -> StressTest.joined(point, problem.model()))
            .map(solution -> judge(Target.rho(solution.rho()), solution));
    // A default path leaves out an unproved point, on all rows or in a fold, and warns of it.
    Stream<Verdict> missing =
        paths.get(0).warnings().stream().map(text -> new Verdict(Outcome.NOT_CONVERGED, text));
    return Stream.concat(points, missing).toList();
  }

  private Verdict judge(Target target, Solution solution) {
    Optional<String> fault = new Audit(problem.model(), target, solution).fault();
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
}

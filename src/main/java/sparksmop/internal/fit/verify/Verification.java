package sparksmop.internal.fit.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.fit.solve.Goals;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.Statistics;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.path.PathSieve;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.Intercepts;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Goal;

/**
 * Checks the answers to one problem against the data. It starts from their coefficients and dual
 * vectors alone, and solves nothing. A scan serves many answers, and is repeated only where it
 * leaves a polar in doubt.
 */
public final class Verification implements AutoCloseable {
  private final Problems problems;
  private final Regression regression;
  private final ColumnSource source;
  private final Settings settings;
  private final Budget budget;
  private final Gauge gauge;
  private final ScaledProblem asked;
  private final Map<Long, Column> fetched = new HashMap<>();

  /** The problem without each set of unpenalised columns that an answer holds at 0. */
  private final Map<List<Long>, ScaledProblem> reduced = new HashMap<>();

  /** The figures of a problem's answers, in their order, and the scans that they took. */
  public record Findings(List<Remeasured> answers, int scans) {}

  private Verification(Problems problems, int problem) {
    this.problems = problems;
    regression = problems.get(problem);
    source = regression.source();
    settings = regression.settings();
    budget = new Budget(source, Settings.defaults());
    gauge = PenaltyType.gauge(settings.penalty(), source.columns(), settings.nonNegative());
    asked = problem(regression);
    reduced.put(List.of(), asked);
  }

  /**
   * The findings for each label, or for all together under the multi-task penalty.
   *
   * @param byLabel each label's answers: that of a solve, or the points of a path
   */
  public static List<Findings> of(Regression all, List<List<Claim>> byLabel) {
    Problems problems = new Problems(all);
    List<Findings> findings = new ArrayList<>();
    for (int problem = 0; problem < problems.count(); problem++) {
      List<List<Claim>> labels = problems.parts(problem, byLabel);
      List<List<Claim>> answers =
          IntStream.range(0, labels.get(0).size())
              .mapToObj(point -> labels.stream().map(claims -> claims.get(point)).toList())
              .toList();
      try (Verification verification = new Verification(problems, problem)) {
        List<Remeasured> found = new ArrayList<>();
        for (int from = 0; from < answers.size(); from += PathSieve.LONGEST_STRETCH) {
          found.addAll(
              verification.check(
                  answers.subList(
                      from, Math.min(answers.size(), from + PathSieve.LONGEST_STRETCH))));
        }
        findings.add(new Findings(found, verification.budget.passes()));
      }
    }
    return findings;
  }

  /** Each answer has a part for each of the problem's labels. */
  private List<Remeasured> check(List<List<Claim>> answers) {
    fetch(
        answers.stream()
            .flatMapToLong(parts -> Arrays.stream(joined(parts, FitResult::coefficients).indices()))
            .distinct()
            .sorted()
            .toArray());
    List<Remeasured> found = answers.stream().map(this::prepare).toList();
    Map<ScaledProblem, List<Remeasured>> byProblem =
        found.stream()
            .collect(
                Collectors.groupingBy(
                    Remeasured::problem, LinkedHashMap::new, Collectors.toList()));
    byProblem.forEach(
        (problem, own) -> {
          // The empty model's polar is lambdaMax.
          RecomputedCertificate empty = emptyModel(problem);
          List<RecomputedCertificate> all = new ArrayList<>(List.of(empty));
          own.forEach(answer -> all.add(answer.recomputed()));
          RecomputedCertificate.measure(all, gauge, this::fetch);
          own.forEach(answer -> answer.compare(empty.polar(), asked.centredLabelNorm()));
        });
    return found;
  }

  private Remeasured prepare(List<Claim> parts) {
    FitResult first = parts.get(0).answer();
    LinearModel model = joined(parts, FitResult::coefficients);
    double[] residual = residual(parts, FitResult::coefficients);
    double[] stored = concatenated(parts, FitResult::dual);
    // At a solution the dual vector is the loss's negative gradient, which the model itself gives.
    double[] dual = stored.length > 0 ? stored : asked.inputLoss().dual(residual);
    Proof proof = first.proof().withDual(dual, concatenated(parts, FitResult::dualTail));
    long[] near = problems.joined(parts.stream().map(Claim::answer).toList()).warmStartColumns();
    Target target =
        Objects.requireNonNullElseGet(parts.get(0).target(), () -> Target.rho(first.rho()));
    Goal goal = Goals.of(Goals.resolve(target, asked, gauge), asked, settings.tolerance());
    ScaledProblem problem = withoutColumnsHeldAtZero(model, dual);
    double norm = asked.inputLoss().norm(residual);
    FitResult whole = new FitResult(model, null, near, proof, Statistics.NONE);
    Remeasured found =
        new Remeasured(
            problem,
            settings,
            goal,
            parts,
            norm,
            new RecomputedCertificate(problem, goal, whole, norm, settings.tolerance()));
    checkColumns(model, problem, found);
    if (first.refitted() != null) {
      found.require(
          isLeastSquares(parts, model),
          "the refit is not the least-squares fit of the chosen columns");
    }
    return found;
  }

  private void checkColumns(LinearModel model, ScaledProblem problem, Remeasured found) {
    Set<Long> free = problem.freeColumns().stream().map(Column::id).collect(Collectors.toSet());
    for (Column column : fetch(model.indices())) {
      found.require(
          free.contains(column.id()) || problem.factor(column) > 0,
          "it uses column " + column.id() + ", which is excluded or constant");
    }
  }

  /** Whether the refit uses only the model's columns, and leaves a residual orthogonal to them. */
  private boolean isLeastSquares(List<Claim> parts, LinearModel model) {
    Function<FitResult, LinearModel> refitOf =
        answer -> Objects.requireNonNullElse(answer.refitted(), answer.coefficients());
    long[] chosen = model.indices();
    long[] used = joined(parts, refitOf).indices();
    try (ScaledProblem plain = problem(regression.plain())) {
      double[] weighted = plain.weighted(residual(parts, refitOf));
      double[] y = weighted.clone();
      plain.confine(y);
      double allowed =
          settings.tolerance() * plain.centredLabelNorm()
              + Intercepts.MOST_ROUNDING * plain.weightedLabelNorm();
      ThinMatrix columns = plain.matrix(plain.terms(fetch(chosen)));
      double[] z = columns.transposeTimes(y);
      IntPredicate isHeldAtZero =
          j -> settings.nonNegative() && Arrays.binarySearch(used, chosen[j]) < 0;
      return Arrays.stream(used).allMatch(id -> Arrays.binarySearch(chosen, id) >= 0)
          && Vectors.norm(Vectors.plus(weighted, -1, y)) <= allowed
          && IntStream.range(0, z.length)
              .allMatch(
                  j ->
                      (isHeldAtZero.test(j) ? z[j] : Math.abs(z[j]))
                          <= allowed * columns.unprojectedNorms()[j]);
    }
  }

  private RecomputedCertificate emptyModel(ScaledProblem problem) {
    LinearModel none = new LinearModel(new long[0], new double[0], 0, source.inputColumns(), 0);
    Proof proof = Proof.none(Double.NaN).withDual(problem.labels(), new double[0]);
    FitResult empty = new FitResult(none, null, new long[0], proof, Statistics.NONE);
    return new RecomputedCertificate(
        problem, new Goal.Penalised(1), empty, problem.emptyNorm(), settings.tolerance());
  }

  /** The coefficients of the parts as those of the problem, without the intercepts. */
  private LinearModel joined(List<Claim> parts, Function<FitResult, LinearModel> modelOf) {
    return problems
        .joined(
            parts.stream()
                .map(part -> FitResult.start(modelOf.apply(part.answer()), 0, new long[0]))
                .toList())
        .coefficients();
  }

  /** b − Ax for each label in turn. */
  private double[] residual(List<Claim> parts, Function<FitResult, LinearModel> modelOf) {
    LinearModel model = joined(parts, modelOf);
    List<Column> columns = new ArrayList<>(fetch(model.indices()));
    columns.addAll(asked.options().layout().ones(source.columns()));
    DoubleStream intercepts =
        parts.stream().mapToDouble(part -> modelOf.apply(part.answer()).intercept());
    double[] values = DoubleStream.concat(Arrays.stream(model.values()), intercepts).toArray();
    return Compensated.residual(asked.options().layout(), asked.inputLabels(), 0, columns, values);
  }

  /**
   * An unpenalised column that non-negativity holds at 0 need not be orthogonal to the dual vector.
   * It is left out, provided that raising its coefficient would not improve the fit.
   */
  private ScaledProblem withoutColumnsHeldAtZero(LinearModel model, double[] dual) {
    long[] used = model.indices();
    List<Long> held =
        asked.freeColumns().stream()
            .filter(column -> settings.nonNegative() && Arrays.binarySearch(used, column.id()) < 0)
            .filter(column -> Vectors.dot(asked.weighted(column), dual) < 0)
            .map(Column::id)
            .toList();
    return reduced.computeIfAbsent(
        held,
        ids -> {
          double[] weights = settings.penaltyWeights().orElseThrow();
          ids.forEach(id -> weights[id.intValue()] = Double.POSITIVE_INFINITY);
          return problem(regression.with(settings.withPenaltyWeights(weights)));
        });
  }

  private List<Column> fetch(long[] ids) {
    asked
        .fetch(Arrays.stream(ids).filter(id -> !fetched.containsKey(id)).toArray())
        .forEach(column -> fetched.put(column.id(), column));
    return Arrays.stream(ids).mapToObj(id -> Objects.requireNonNull(fetched.get(id))).toList();
  }

  private ScaledProblem problem(Regression model) {
    return ScaledProblem.of(model, source.weights(), budget);
  }

  private static double[] concatenated(List<Claim> parts, Function<FitResult, double[]> vectorOf) {
    return parts.stream()
        .map(Claim::answer)
        .map(vectorOf)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public void close() {
    reduced.values().forEach(ScaledProblem::close);
  }
}

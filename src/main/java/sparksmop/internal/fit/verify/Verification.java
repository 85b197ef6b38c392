package sparksmop.internal.fit.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.fit.Problems;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.Intercepts;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Sieve;

/**
 * Checks the answers to one problem against the data. It starts from their coefficients and dual
 * vectors alone, and solves nothing. A scan serves many answers, and is repeated only where it
 * leaves a polar in doubt.
 */
public final class Verification implements AutoCloseable {
  private final Regression regression;
  private final Settings settings;

  private final Budget budget;
  private final Gauge gauge;
  private final ScaledProblem asked;
  private final Map<Long, Column> fetched = new HashMap<>();

  /** The problem without each set of unpenalised columns that an answer holds at 0. */
  private final Map<List<Column>, ScaledProblem> reduced = new HashMap<>();

  /** The figures of a problem's answers, in their order, and the scans that they took. */
  public record Findings(List<Remeasured> answers, int scans) {}

  private Verification(Regression regression) {
    this.regression = regression;
    settings = regression.settings();

    budget = new Budget(regression.source(), Settings.defaults());
    gauge = regression.gauge();
    asked = problem(regression);
    reduced.put(List.of(), asked);
  }

  /**
   * The findings for each label, or for all together under the multi-task penalty.
   *
   * @param byLabel each label's answers: that of a solve, or the points of a path
   * @param asFitted gives the problem that a label's answers are for, from its number and the one
   *     asked
   */
  public static List<Findings> of(
      Regression all,
      List<List<Claim>> byLabel,
      BiFunction<Integer, Regression, Regression> asFitted) {
    Problems problems = new Problems(all);
    List<Findings> findings = new ArrayList<>();
    for (int i = 0; i < problems.count(); i++) {
      Regression regression = asFitted.apply(i, problems.get(i));
      try (Verification verification = new Verification(regression)) {
        findings.add(
            verification.findings(byLabel.subList(i, i + regression.source().allLabels().size())));
      }
    }
    return findings;
  }

  private Findings findings(List<List<Claim>> byLabel) {
    List<Remeasured> found = new ArrayList<>();
    int count = byLabel.get(0).size();
    for (int from = 0; from < count; from += Sieve.MOST_SEARCHES) {
      found.addAll(
          check(
              IntStream.range(from, Math.min(count, from + Sieve.MOST_SEARCHES))
                  .mapToObj(point -> byLabel.stream().map(claims -> claims.get(point)).toList())
                  .toList()));
    }
    return new Findings(found, budget.passes());
  }

  /** Checks as many answers as one scan takes. Each has a part for each of the problem's labels. */
  private List<Remeasured> check(List<List<Claim>> answers) {
    // One request for all of their columns costs less than one for each answer.
    fetch(
        answers.stream()
            .flatMapToLong(parts -> Arrays.stream(joined(parts).coefficients().indices()))
            .distinct()
            .sorted()
            .toArray());
    List<Remeasured> found = answers.stream().map(this::prepare).toList();
    for (ScaledProblem problem : found.stream().map(answer -> answer.problem).distinct().toList()) {
      List<Remeasured> own =
          found.stream().filter(answer -> answer.problem.equals(problem)).toList();
      // The empty model's polar is lambdaMax.
      RecomputedCertificate empty = emptyModel(problem);
      List<RecomputedCertificate> all = new ArrayList<>(List.of(empty));
      own.forEach(answer -> all.add(answer.recomputed));
      RecomputedCertificate.measure(all, gauge, this::fetch);
      own.forEach(answer -> answer.compare(empty.polar(), asked.centredLabelNorm()));
    }
    return found;
  }

  /** Measures what needs no scan. */
  private Remeasured prepare(List<Claim> parts) {
    FitResult answer = joined(parts);
    LinearModel model = answer.coefficients();
    double[] residual = residual(parts.stream().map(part -> part.answer().coefficients()).toList());
    // At a solution the dual vector is the loss's negative gradient, which the model itself gives.
    double[] dual = answer.dual().length > 0 ? answer.dual() : asked.inputLoss().dual(residual);
    Target target =
        Objects.requireNonNullElseGet(parts.get(0).target(), () -> Target.rho(answer.rho()));
    Goal goal = Goal.of(target, asked);
    ScaledProblem problem = withoutColumnsHeldAtZero(model, dual);
    double norm = asked.inputLoss().norm(residual);
    Remeasured found =
        new Remeasured(parts, new RecomputedCertificate(problem, goal, answer, dual, norm));

    Set<Long> free = problem.freeColumns().stream().map(Column::id).collect(Collectors.toSet());
    for (Column column : fetch(model.indices())) {
      found.require(
          free.contains(column.id()) || problem.factor(column) > 0,
          "it uses column "
              + regression.layout().inputId(column.id())
              + ", which is excluded or constant");
    }
    if (parts.get(0).answer().refitted() != null) {
      found.require(
          isLeastSquares(parts.stream().map(Claim::refitOrModel).toList(), model.indices()),
          "the refit is not the least-squares fit of the chosen columns");
    }
    return found;
  }

  /** Whether the refits use only the chosen columns, and leave a residual orthogonal to them. */
  private boolean isLeastSquares(List<LinearModel> refits, long[] chosen) {
    long[] used = LinearModel.joined(refits).indices();
    try (ScaledProblem plain = problem(regression.plain())) {
      double[] weighted = plain.weighted(residual(refits));
      double[] y = weighted.clone();
      plain.confine(y);
      double allowed =
          settings.tolerance() * plain.centredLabelNorm()
              + Intercepts.MOST_ROUNDING * plain.magnitude();
      ThinMatrix columns = plain.matrix(plain.terms(fetch(chosen)));
      double[] z = columns.transposeTimes(y);
      IntPredicate isOrthogonal =
          j -> {
            boolean heldAtZero = settings.nonNegative() && Arrays.binarySearch(used, chosen[j]) < 0;
            return (heldAtZero ? z[j] : Math.abs(z[j])) <= allowed * columns.unprojectedNorms()[j];
          };
      return Arrays.stream(used).allMatch(id -> Arrays.binarySearch(chosen, id) >= 0)
          && Vectors.norm(Vectors.plus(weighted, -1, y)) <= allowed
          && IntStream.range(0, z.length).allMatch(isOrthogonal);
    }
  }

  private static RecomputedCertificate emptyModel(ScaledProblem problem) {
    LinearModel none = new LinearModel(new long[0], new double[0], 0, 0, 0);
    FitResult empty = FitResult.start(none, Double.NaN, new long[0]);
    return new RecomputedCertificate(
        problem, new Goal.Penalised(1), empty, problem.emptyDual(), problem.emptyNorm());
  }

  private static FitResult joined(List<Claim> parts) {
    return FitResult.joined(parts.stream().map(Claim::answer).toList());
  }

  /** b − Ax for each label in turn, from a model for each. */
  private double[] residual(List<LinearModel> models) {
    LinearModel model = LinearModel.joined(models);

    List<Column> columns = fetch(model.indices());
    if (regression.loss().ignoresIntercept()) {
      // No intercept makes up for a column far from 0, which would take the predictors' digits.
      columns = columns.stream().map(asked.options()::shifted).toList();
    }
    return Compensated.residual(asked, model.intercepts(), columns, model.values());
  }

  /**
   * An unpenalised column that non-negativity holds at 0 need not be orthogonal to the dual vector.
   * It is left out, provided that raising its coefficient would not improve the fit.
   */
  private ScaledProblem withoutColumnsHeldAtZero(LinearModel model, double[] dual) {
    long[] used = model.indices();
    List<Column> held =
        asked.freeColumns().stream()
            .filter(column -> settings.nonNegative() && Arrays.binarySearch(used, column.id()) < 0)
            .filter(column -> Vectors.dot(asked.weighted(column), dual) < 0)
            .toList();
    return reduced.computeIfAbsent(held, key -> problem(regression.excluding(held)));
  }

  private List<Column> fetch(long[] ids) {
    asked
        .fetch(Arrays.stream(ids).filter(id -> !fetched.containsKey(id)).toArray())
        .forEach(column -> fetched.put(column.id(), column));
    return Arrays.stream(ids).mapToObj(id -> Objects.requireNonNull(fetched.get(id))).toList();
  }

  private ScaledProblem problem(Regression variant) {
    return ScaledProblem.of(variant, regression.weights(), budget);
  }

  @Override
  public void close() {
    reduced.values().forEach(ScaledProblem::close);
  }
}

package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.Goal;

/**
 * Checks an answer's proof against the data. It starts from the coefficients and the dual vector
 * alone, solves nothing, and scans the matrix once unless that leaves the polar in doubt.
 */
public final class Verification {
  /** What sums taken in another order can add to a gap, an excess or a cosine. */
  private static final double ROUNDING = 1e-11;

  /**
   * The figures as measured afresh.
   *
   * @param faults where they contradict the answer; empty if it is confirmed
   */
  public record Remeasured(
      Certificate certificate, double residualNorm, int passes, List<String> faults) {}

  private final ColumnSource source;
  private final Settings settings;
  private final Budget budget;
  private final Proof claim;
  private final List<String> faults = new ArrayList<>();

  private Verification(ColumnSource source, Settings settings, Proof claim) {
    this.source = source;
    this.settings = settings;
    this.claim = claim;
    budget = new Budget(source, Settings.defaults());
  }

  /**
   * Figures for each label, or for all together under the multi-task penalty.
   *
   * @param target null for points of a path, which each have their own rho
   */
  public static List<Remeasured> of(
      ColumnSource source, @Nullable Target target, Settings settings, List<FitResult> answers) {
    if (answers.size() > 1 && SeveralLabels.isJoint(settings)) {
      MultiTask joint = new MultiTask(source, settings.loss());
      Proof proof =
          answers
              .get(0)
              .proof()
              .withDual(
                  concatenated(answers.stream().map(FitResult::dual)),
                  concatenated(answers.stream().map(FitResult::dualTail)));
      return List.of(
          new Verification(joint.source(), joint.settings(settings, List.of()), proof)
              .check(target, joint.join(answers), source, answers));
    }
    return IntStream.range(0, answers.size())
        .mapToObj(
            i ->
                new Verification(
                        SeveralLabels.only(i, source, null), settings, answers.get(i).proof())
                    .check(target, answers.get(i), source, answers.subList(i, i + 1)))
        .toList();
  }

  /**
   * The answer is made of these parts, one for each of the problem's labels, on the input's
   * columns.
   */
  private Remeasured check(
      @Nullable Target target, FitResult answer, ColumnSource input, List<FitResult> parts) {
    LinearModel model = answer.coefficients();
    double tolerance = settings.tolerance();
    require(
        settings.intercept() || model.intercept() == 0,
        "it has an intercept, but none was asked for");
    require(
        !settings.nonNegative() || Arrays.stream(model.values()).allMatch(value -> value >= 0),
        "a coefficient is negative");
    try (ScaledProblem asked = problem(settings);
        ScaledProblem problem = problem(withoutColumnsHeldAtZero(asked, model))) {
      Gauge gauge = PenaltyType.gauge(settings.penalty(), source.columns(), settings.nonNegative());
      Goal goal =
          Goals.of(
              Goals.resolve(target == null ? Target.rho(claim.rho()) : target, asked, gauge),
              asked,
              tolerance);
      double norm = problem.loss().norm(residual(problem.inputLabels(), input, parts));
      double rounding = problem.labelRounding();
      require(
          Math.abs(norm - claim.residualNorm()) <= tolerance * norm + rounding,
          "the residual norm is %s, not %s".formatted(norm, claim.residualNorm()));

      // Any vector proves a bound once it is orthogonal to the intercept and unpenalised columns.
      double[] y = claim.dual().clone();
      problem.confine(y);
      Certificate certificate;
      if (claim.status() == Status.INFEASIBLE) {
        checkInfeasible(problem, y, goal.longestResidual());
        certificate = new Certificate(Double.NaN, Double.NaN, goal.excess(norm));
      } else {
        certificate =
            new RecomputedCertificate(problem, gauge, goal, claim, model, faults)
                .measure(y, norm, answer.warmStartColumns(), tolerance);
        checkFigures(certificate);
      }
      return new Remeasured(certificate, norm, budget.passes(), faults);
    }
  }

  /** b − Ax for each label in turn. */
  private static double[] residual(double[] labels, ColumnSource input, List<FitResult> parts) {
    List<double[]> residuals = new ArrayList<>();
    for (FitResult part : parts) {
      LinearModel model = part.coefficients();
      int from = residuals.size() * input.rows();
      double[] b = Arrays.copyOfRange(labels, from, from + input.rows());
      List<Column> columns = model.nonZeros() == 0 ? List.of() : input.fetch(model.indices());
      residuals.add(Compensated.residual(b, model.intercept(), columns, model.values()));
    }
    return concatenated(residuals.stream());
  }

  private void checkFigures(Certificate found) {
    double allowed = settings.tolerance() + ROUNDING;
    require(
        Math.abs(found.objective() - claim.objective()) <= allowed * found.objective(),
        "the objective is %s, not %s".formatted(found.objective(), claim.objective()));
    if (claim.status() == Status.OPTIMAL) {
      require(found.excess() <= allowed, "the residual is longer than rho allows");
      require(
          found.relativeGap() <= allowed,
          "the dual vector proves a lower bound of only " + found.lowerBound());
    }
  }

  private void checkInfeasible(ScaledProblem problem, double[] y, double rho) {
    require(
        problem.largestCosine(y, settings.nonNegative(), new long[0]) <= ROUNDING,
        "the dual vector is not orthogonal to every column");
    require(
        problem.loss().leastNorm(y) > rho,
        "the dual vector does not show that rho is out of reach");
  }

  /**
   * An unpenalised column that non-negativity holds at 0 need not be orthogonal to the dual vector.
   * It is left out, provided that raising its coefficient would not improve the fit.
   */
  private Settings withoutColumnsHeldAtZero(ScaledProblem asked, LinearModel model) {
    if (!settings.nonNegative() || asked.freeColumns().isEmpty()) {
      return settings;
    }
    double[] weights = settings.penaltyWeights().orElseThrow();
    long[] used = model.indices();
    for (Column column : asked.freeColumns()) {
      double[] a = asked.weighted(column);
      double cosine = Vectors.dot(a, claim.dual()) / (Vectors.norm(a) * Vectors.norm(claim.dual()));
      if (Arrays.binarySearch(used, column.id()) < 0 && cosine < 0) {
        weights[(int) column.id()] = Double.POSITIVE_INFINITY;
      }
    }
    return settings.withPenaltyWeights(weights);
  }

  private ScaledProblem problem(Settings model) {
    return ScaledProblem.of(source, Fit.rowWeights(source), model, budget);
  }

  private void require(boolean holds, String fault) {
    if (!holds) {
      faults.add(fault);
    }
  }

  private static double[] concatenated(Stream<double[]> parts) {
    return parts.flatMapToDouble(Arrays::stream).toArray();
  }
}

package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.Goal;

/**
 * Checks an answer's proof against the data. It starts from the coefficients and the dual vector
 * alone, solves nothing, and scans the matrix once unless that leaves the polar in doubt.
 */
public final class Verification {
  /** A scan may only bound the polar, or blur it by rounding, until more columns are at hand. */
  private static final int MOST_SCANS = 8;

  private static final int CANDIDATES = 2000;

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
    List<double[]> residuals = new ArrayList<>();
    List<ColumnSource> labels = new ArrayList<>();
    for (FitResult answer : answers) {
      ColumnSource label = SeveralLabels.only(labels.size(), source, null);
      LinearModel model = answer.coefficients();
      double[] b =
          settings.loss() == Loss.LOGISTIC ? LogisticLoss.classes(label.labels()) : label.labels();
      List<Column> columns = model.nonZeros() == 0 ? List.of() : source.fetch(model.indices());
      residuals.add(Compensated.residual(b, model.intercept(), columns, model.values()));
      labels.add(label);
    }
    if (answers.size() > 1 && settings.penalty().kind() == Penalty.Kind.MULTI_TASK) {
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
              .check(target, joint.join(answers), concatenated(residuals.stream())));
    }
    return IntStream.range(0, answers.size())
        .mapToObj(
            i ->
                new Verification(labels.get(i), settings, answers.get(i).proof())
                    .check(target, answers.get(i), residuals.get(i)))
        .toList();
  }

  private Remeasured check(@Nullable Target target, FitResult answer, double[] residual) {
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
      double norm = problem.loss().norm(residual);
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
        long[] known =
            Stream.of(
                    model.indices(),
                    answer.warmStartColumns(),
                    FusedBridges.shortGaps(gauge, model, source.columns()))
                .flatMapToLong(Arrays::stream)
                .toArray();
        certificate = certificate(problem, gauge, goal, model, known, y, norm, rounding);
        checkFigures(certificate);
      }
      return new Remeasured(certificate, norm, budget.passes(), faults);
    }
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

  private Certificate certificate(
      ScaledProblem problem,
      Gauge whole,
      Goal goal,
      LinearModel model,
      long[] known,
      double[] y,
      double norm,
      double rounding) {
    double excess = goal.excess(Math.max(0, norm - rounding));
    double[] tail = Arrays.copyOf(claim.dualTail(), y.length);
    for (int scans = 1; ; scans++) {
      known = whole.wholeUnits(Arrays.stream(known).distinct().sorted().toArray());
      List<Term> terms =
          problem.fetch(known).stream()
              .sorted(Comparator.comparingLong(column -> whole.unitOf(column.id())))
              .map(problem::term)
              .toList();
      Gauge gauge = whole.on(terms.stream().mapToLong(term -> term.column().id()).toArray());
      double[] x = scaledValues(problem, terms, model);
      if (gauge.needsRuns()) {
        FusedBridges.bridge(gauge, terms, x);
      }
      // Exact sums take the raw columns, so they serve unless centring has moved the vector.
      double[] z =
          claim.dualTail().length == 0 && !Arrays.equals(y, claim.dual())
              ? problem.matrix(terms).transposeTimes(y)
              : terms.stream()
                  .mapToDouble(term -> problem.exactCorrelation(term, claim.dual(), tail))
                  .toArray();

      Norm tangent = gauge.tangentAt(x);
      double[] floor = {scans == 1 ? Double.MAX_VALUE : Double.MIN_NORMAL};
      ScanResult rest =
          problem.scan(
              tangent.request(new double[][] {y}, floor, known, CANDIDATES, i -> tangent.polar(z)));
      Screening.Bounds polar = tangent.polar(z, rest, 0);
      // Unpenalised columns that fit exactly leave only rounding.
      double objective =
          goal.objective(gauge.value(x), norm <= rounding && claim.objective() == 0 ? 0 : norm);
      // The tangent exceeds an elastic net by at most this.
      double overstated = goal.objective(gauge.ridge() * Vectors.dot(x, x) / 2, 0);
      double bound =
          objective == 0
              ? 0
              : Math.max(0, lowerBound(problem, goal, y, polar.upper()) - overstated);
      Certificate certificate = new Certificate(objective, bound, excess);
      if (certificate.relativeGap() <= settings.tolerance()
          || polar.upper() <= tangent.polar(z)
          || scans == MOST_SCANS
          || !faults.isEmpty()) {
        return certificate;
      }
      known =
          Stream.of(
                  Arrays.stream(known),
                  Arrays.stream(polar.violators()),
                  rest.candidates().stream().mapToLong(Column::id))
              .flatMapToLong(ids -> ids)
              .toArray();
    }
  }

  private static double lowerBound(ScaledProblem problem, Goal goal, double[] y, double polar) {
    return problem.loss() instanceof LogisticLoss logistic
        ? goal.lowerBound(scale -> logistic.entropy(y, scale), polar)
        : goal.lowerBound(Vectors.dot(problem.labels(), y), Vectors.norm(y), polar);
  }

  /** The coefficients as the penalty sees them: 0 for an unpenalised column. */
  private double[] scaledValues(ScaledProblem problem, List<Term> terms, LinearModel model) {
    long[] ids = model.indices();
    double[] values = model.values();
    Set<Long> free = problem.freeColumns().stream().map(Column::id).collect(Collectors.toSet());
    double[] x = new double[terms.size()];
    for (int j = 0; j < x.length; j++) {
      long id = terms.get(j).column().id();
      int place = Arrays.binarySearch(ids, id);
      if (place >= 0 && !free.contains(id)) {
        require(
            terms.get(j).factor() > 0, "it uses column " + id + ", which is excluded or constant");
        x[j] = terms.get(j).factor() > 0 ? values[place] / terms.get(j).factor() : 0;
      }
    }
    return x;
  }

  private void checkInfeasible(ScaledProblem problem, double[] y, double rho) {
    Scoring cosines = new Scoring(settings.nonNegative(), 0, true);
    double[] nothingWanted = {Double.MAX_VALUE};
    ScanResult scan =
        problem.scanCosines(
            new ScanRequest(
                new double[][] {y}, nothingWanted, cosines, new long[0], 1, false, false));
    require(
        scan.largest()[0] <= ROUNDING * Vectors.norm(y),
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

package sparksmop.internal.fit.verify;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;

/**
 * The objective of a stored model and the bound that a dual vector proves, for {@link
 * Verification}.
 */
final class RecomputedCertificate {
  /**
   * One scan may leave the polar bounded but unknown, or blurred by rounding. Further scans, with
   * more columns at hand, settle it.
   */
  private static final int MOST_SCANS = 8;

  private static final int CANDIDATES = 2000;

  final ScaledProblem problem;
  final Goal goal;

  /** The model's residual norm, as measured. */
  final double norm;

  private final FitResult claim;
  private final double tolerance;
  private final double[] givenDual;

  /** The dual vector, made orthogonal to the intercept and the unpenalised columns. */
  final double[] y;

  private final double[] tail;
  private double objective;
  private double lowerBound;
  private Screening.Bounds polar = new Screening.Bounds(0, Double.POSITIVE_INFINITY, new long[0]);
  private boolean settled;
  private double longestColumn = 1;

  /** The penalty's tangent norm at the model, and y's correlations z with the columns at hand. */
  private record Tangent(Norm norm, double[] y, double[] z) {
    ScanRequest request(double floor, long[] known, int limit) {
      return norm.request(
          new double[][] {y}, new double[] {floor}, known, limit, i -> norm.polar(z));
    }
  }

  /** The dual vector is the claim's own, or one that stands in for it. */
  RecomputedCertificate(
      ScaledProblem problem, Goal goal, FitResult claim, double[] dual, double norm) {
    this.problem = problem;
    this.goal = goal;
    this.claim = claim;
    this.norm = norm;
    tolerance = problem.regression().settings().tolerance();
    givenDual = dual;
    y = dual.clone();
    problem.confine(y);
    tail = Arrays.copyOf(claim.dualTail(), y.length);
  }

  /**
   * Measures the certificates of one problem with shared scans, until each claim is borne out or
   * its polar is known.
   *
   * @param whole the penalty on all columns
   */
  static void measure(
      List<RecomputedCertificate> all, Gauge whole, Function<long[], List<Column>> fetch) {
    ScaledProblem problem = all.get(0).problem;
    Set<Long> wanted = new TreeSet<>();
    for (RecomputedCertificate one : all) {
      long[] chosen = one.claim.coefficients().indices();
      Stream.of(chosen, one.claim.warmStartColumns(), whole.linksBetween(chosen))
          .flatMapToLong(Arrays::stream)
          .forEach(wanted::add);
    }
    List<RecomputedCertificate> open = all;
    for (int scans = 0; scans < MOST_SCANS && !open.isEmpty(); scans++) {
      long[] known = whole.wholeUnits(wanted.stream().mapToLong(id -> id).toArray());
      List<Term> terms =
          problem.terms(
              fetch.apply(known).stream()
                  .sorted(Comparator.comparingLong(column -> whole.unitOf(column.id())))
                  .toList());
      Gauge gauge = whole.on(terms.stream().mapToLong(Term::id).toArray());
      List<Tangent> tangents = open.stream().map(one -> one.tangent(terms, gauge)).toList();
      // The first scan settles most claims, so only later ones bring columns.
      double floor = scans == 0 ? Double.MAX_VALUE : Double.MIN_NORMAL;
      int limit = CANDIDATES / open.size();
      List<ScanRequest> requests =
          tangents.stream().map(tangent -> tangent.request(floor, known, limit)).toList();
      List<ScanResult> found =
          ScaledProblem.scanTogether(Collections.nCopies(open.size(), problem), requests);
      for (int i = 0; i < open.size(); i++) {
        open.get(i).judge(tangents.get(i), found.get(i));
        Arrays.stream(open.get(i).polar.violators()).forEach(wanted::add);
        found.get(i).candidates().forEach(column -> wanted.add(column.id()));
      }
      open = open.stream().filter(one -> !one.settled).toList();
    }
  }

  Certificate certificate() {
    return new Certificate(
        objective, lowerBound, goal.excess(Math.max(0, norm - problem.labelRounding())));
  }

  /** Bounds on p°(Aᵀy), which at a solution is its lambda. */
  Screening.Bounds polar() {
    return polar;
  }

  /** By how much the rounding of the labels can change the polar. */
  double polarRounding() {
    return problem.labelRounding() * longestColumn;
  }

  private Tangent tangent(List<Term> terms, Gauge gauge) {
    longestColumn = Math.max(1, Vectors.max(problem.matrix(terms).unprojectedNorms()));
    double[] x = scaledValues(terms);
    gauge.fillUnfitted(j -> terms.get(j).factor() == 0, x);
    // Unpenalised columns that fit exactly leave only rounding.
    boolean exact = norm <= problem.labelRounding() && claim.objective() == 0;
    objective = goal.objective(gauge.value(x), exact ? 0 : norm);
    // Exact sums use the columns before projection, so they suit only a vector that projecting
    // left unchanged, or one with a tail.

    double[] z =
        claim.dualTail().length == 0 && !Arrays.equals(y, givenDual)
            ? problem.matrix(terms).transposeTimes(y)
            : terms.stream()
                .mapToDouble(term -> problem.exactCorrelation(term, givenDual, tail))
                .toArray();
    return new Tangent(gauge.tangentFor(x, z, new ErrorBudget(tolerance).polar() / 2), y, z);
  }

  private void judge(Tangent tangent, ScanResult rest) {
    polar = tangent.norm.polar(tangent.z, rest, 0);
    // The tangent exceeds an elastic net by at most this.
    double overstated = goal.objective(tangent.norm.overstatement(), 0);
    double bound = goal.lowerBound(problem.loss(), Vectors.plus(y, 1, tail), polar.upper());
    lowerBound =
        objective == 0 && certificate().excess() <= tolerance ? 0 : Math.max(0, bound - overstated);
    boolean borneOut =
        !(lowerBound < claim.lowerBound() * (1 - tolerance))
            && (claim.status() != Status.OPTIMAL || certificate().relativeGap() <= tolerance);
    settled =
        borneOut
            || claim.status() == Status.INFEASIBLE
            || polar.upper() <= tangent.norm.polar(tangent.z);
  }

  /** The coefficients in the solver's scaling, with 0 for an unpenalised or excluded column. */
  private double[] scaledValues(List<Term> terms) {
    long[] ids = claim.coefficients().indices();
    double[] values = claim.coefficients().values();
    double[] x = new double[terms.size()];
    for (int j = 0; j < x.length; j++) {
      int place = Arrays.binarySearch(ids, terms.get(j).id());
      x[j] = place >= 0 && terms.get(j).factor() > 0 ? values[place] / terms.get(j).factor() : 0;
    }
    return x;
  }
}

package sparksmop.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;

/**
 * The objective of a stored model and the bound that its dual vector proves, for {@link
 * Verification}.
 *
 * @param whole the penalty on all columns
 * @param faults takes whatever contradicts the model
 */
record RecomputedCertificate(
    ScaledProblem problem,
    Gauge whole,
    Goal goal,
    Proof claim,
    LinearModel model,
    List<String> faults) {
  /** A scan may only bound the polar, or blur it by rounding, until more columns are at hand. */
  private static final int MOST_SCANS = 8;

  private static final int CANDIDATES = 2000;

  /**
   * Scans until the gap is within the tolerance, or the polar is known.
   *
   * @param y the dual vector, orthogonal to the intercept and the unpenalised columns
   * @param norm the model's residual norm
   * @param near the columns that are likely to decide the polar
   */
  Certificate measure(double[] y, double norm, long[] near, double tolerance) {
    long[] known =
        Stream.of(model.indices(), near, whole.linksBetween(model.indices()))
            .flatMapToLong(Arrays::stream)
            .toArray();
    double rounding = problem.labelRounding();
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
      double[] x = scaledValues(terms);
      gauge.fillUnfitted(j -> terms.get(j).factor() == 0, x);
      // Exact sums take the raw columns, so they serve unless centring has moved the vector.
      double[] z =
          claim.dualTail().length == 0 && !Arrays.equals(y, claim.dual())
              ? problem.matrix(terms).transposeTimes(y)
              : terms.stream()
                  .mapToDouble(term -> problem.exactCorrelation(term, claim.dual(), tail))
                  .toArray();

      Norm tangent = gauge.tangentFor(x, z, new ErrorBudget(tolerance).polar() / 2);
      double[] floor = {scans == 1 ? Double.MAX_VALUE : Double.MIN_NORMAL};
      ScanResult rest =
          problem.scan(
              tangent.request(new double[][] {y}, floor, known, CANDIDATES, i -> tangent.polar(z)));
      Screening.Bounds polar = tangent.polar(z, rest, 0);
      // Unpenalised columns that fit exactly leave only rounding.
      double objective =
          goal.objective(gauge.value(x), norm <= rounding && claim.objective() == 0 ? 0 : norm);
      // The tangent exceeds an elastic net by at most this.
      double overstated = goal.objective(tangent.overstatement(), 0);
      double bound =
          objective == 0
              ? 0
              : Math.max(
                  0,
                  goal.lowerBound(problem.loss(), Vectors.plus(y, 1, tail), polar.upper())
                      - overstated);
      Certificate certificate = new Certificate(objective, bound, excess);
      if (certificate.relativeGap() <= tolerance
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

  /** The coefficients as the penalty sees them: 0 for an unpenalised column. */
  private double[] scaledValues(List<Term> terms) {
    long[] ids = model.indices();
    double[] values = model.values();
    Set<Long> free = problem.freeColumns().stream().map(Column::id).collect(Collectors.toSet());
    double[] x = new double[terms.size()];
    for (int j = 0; j < x.length; j++) {
      long id = terms.get(j).column().id();
      int place = Arrays.binarySearch(ids, id);
      if (place >= 0 && !free.contains(id)) {
        if (terms.get(j).factor() > 0) {
          x[j] = values[place] / terms.get(j).factor();
        } else {
          faults.add("it uses column " + id + ", which is excluded or constant");
        }
      }
    }
    return x;
  }
}

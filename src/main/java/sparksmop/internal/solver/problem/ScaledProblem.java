package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Settings;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.Scaling.Spread;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.penalty.PenaltyType;

/**
 * The problem in the form that the solver takes: the matrix PDAS and the labels PDb, where D holds
 * the roots of the row weights, S the columns' factors, and P projects out the intercept and the
 * unpenalised columns. None of these touches the stored matrix.
 */
public final class ScaledProblem implements AutoCloseable {
  private final ColumnSource source;
  private final Budget budget;
  private final Scaling scaling;
  private final Scaling toUnitLength;
  private final Options options;
  private final double[] inputLabels;
  private final double[] rowWeights;
  private final double[] rootWeights;
  private final boolean unweighted;
  private final List<Column> freeColumns;
  private final Subspace free;
  private final double[] labels;
  private final double weightedLabelNorm;
  private final double centredLabelNorm;
  private ColumnSource.@Nullable Scanner scanner;

  /** What all the problems on one matrix share, whatever their labels and row weights. */
  private record Options(
      boolean intercept,
      boolean standardize,
      double @Nullable [] penaltyWeights,
      List<Column> unpenalised) {}

  /** Fetches the columns with a penalty weight of 0, which are projected out. */
  public static ScaledProblem of(
      ColumnSource source, double[] rowWeights, Settings settings, Budget budget) {
    double[] weights =
        settings
            .penaltyWeights()
            .map(given -> PenaltyType.oneAColumn("penalty weights", given, source.columns()))
            .orElse(null);
    long[] ids = unpenalisedIds(weights);
    long bytes = 3L * Double.BYTES * ids.length * source.rows();
    if (bytes > budget.columnBytes()) {
      throw budget.tooLarge(ids.length + " unpenalised columns", bytes);
    }
    List<Column> unpenalised = ids.length == 0 ? List.of() : budget.timed(() -> source.fetch(ids));
    Options options =
        new Options(settings.intercept(), settings.standardize(), weights, unpenalised);
    return new ScaledProblem(source, options, source.labels(), rowWeights, budget);
  }

  /** The same problem under other row weights, such as a fold's. Nothing is fetched. */
  public ScaledProblem withRowWeights(double[] weights, Budget share) {
    return withLabels(inputLabels, weights, share);
  }

  /** The same columns with other labels. Nothing is fetched. */
  public ScaledProblem withLabels(double[] others, double[] weights, Budget share) {
    return new ScaledProblem(source, options, others, weights, share);
  }

  private ScaledProblem(
      ColumnSource source,
      Options options,
      double[] inputLabels,
      double[] rowWeights,
      Budget budget) {
    this.source = source;
    this.options = options;
    this.inputLabels = inputLabels;
    this.rowWeights = rowWeights;
    this.budget = budget;
    boolean standardize = options.standardize;
    double[] penaltyWeights = options.penaltyWeights;
    scaling =
        new Scaling(
            standardize ? Spread.STANDARD_DEVIATION : Spread.ONE, rowWeights, penaltyWeights);
    double[] inOrOut =
        penaltyWeights == null
            ? null
            : Arrays.stream(penaltyWeights).map(w -> w > 0 && Double.isFinite(w) ? 1 : 0).toArray();
    toUnitLength =
        new Scaling(standardize ? Spread.NORM_UNLESS_CONSTANT : Spread.NORM, rowWeights, inOrOut);
    rootWeights = Arrays.stream(rowWeights).map(Math::sqrt).toArray();
    unweighted = Arrays.stream(rowWeights).allMatch(weight -> weight == 1);
    freeColumns = options.unpenalised.stream().filter(this::hasSpread).toList();
    List<double[]> spanning = new ArrayList<>(options.intercept ? List.of(rootWeights) : List.of());
    labels = Vectors.times(rootWeights, inputLabels);
    weightedLabelNorm = Vectors.norm(labels);
    double[] centred = labels.clone();
    new Subspace(spanning).absorb(centred);
    centredLabelNorm = Vectors.norm(centred);
    freeColumns.forEach(column -> spanning.add(weighted(column)));
    free = new Subspace(spanning);
    free.absorb(labels);
  }

  /** The ids of the columns whose penalty weight is 0. */
  public static long[] unpenalisedIds(double @Nullable [] penaltyWeights) {
    return penaltyWeights == null
        ? new long[0]
        : IntStream.range(0, penaltyWeights.length)
            .filter(j -> penaltyWeights[j] == 0)
            .asLongStream()
            .toArray();
  }

  /** False for a constant column under standardising, which no model may use. */
  public boolean hasSpread(Column column) {
    return scaling.spreadOf(column.rows(), column.values(), 0, column.values().length) > 0;
  }

  public Budget budget() {
    return budget;
  }

  /** b, as the input has it. Not to be written to. */
  public double[] inputLabels() {
    return inputLabels;
  }

  /** Not to be written to. */
  public double[] rowWeights() {
    return rowWeights;
  }

  public int rows() {
    return labels.length;
  }

  public long columns() {
    return source.columns();
  }

  /** PDb. Not to be written to. */
  public double[] labels() {
    return labels;
  }

  /** ‖Db‖, which sets the size of rounding errors in a residual. */
  public double weightedLabelNorm() {
    return weightedLabelNorm;
  }

  /** The most that rounding can have left in a residual that no penalised column had a part in. */
  public double labelRounding() {
    return Subspace.MOST_ROUNDING * weightedLabelNorm;
  }

  /** ‖b‖ after centring and weighting, of which rho may be given as a ratio. */
  public double centredLabelNorm() {
    return centredLabelNorm;
  }

  /** The dimension of the space that residuals lie in. */
  public int degreesOfFreedom() {
    return Vectors.support(rootWeights).length - free.rank();
  }

  /** Da as a dense vector. */
  public double[] weighted(Column column) {
    double[] dense = new double[rows()];
    Compensated.add(1, column, dense);
    return Vectors.times(rootWeights, dense);
  }

  /** Dr. */
  public double[] weighted(double[] residual) {
    return Vectors.times(rootWeights, residual);
  }

  /** Moves a vector of the weighted space into the space that residuals lie in. */
  public void confine(double[] y) {
    for (int i = 0; i < y.length && !unweighted; i++) {
      y[i] = rootWeights[i] > 0 ? y[i] : 0;
    }
    free.removeFrom(y);
  }

  /** A term's correlation with y + tail, from the input's own entries in twice the precision. */
  public double exactCorrelation(Term term, double[] y, double[] tail) {
    return term.factor() * Compensated.correlation(term.column(), rootWeights, y, tail);
  }

  public List<Column> freeColumns() {
    return freeColumns;
  }

  /** The intercept, or 0, and then the free columns' coefficients, that best explain a residual. */
  public double[] fitFree(double[] residual) {
    double[] fitted = free.fit(weighted(residual));
    double[] all = new double[freeColumns.size() + 1];
    System.arraycopy(fitted, 0, all, options.intercept ? 0 : 1, fitted.length);
    return all;
  }

  public ThinMatrix matrix(List<Term> terms) {
    return new ThinMatrix(
        rows(), terms.stream().map(Term::vector).toArray(DesignVector[]::new), free);
  }

  public Term term(Column column) {
    double factor = scaling.factor(column);
    int[] rows = column.rows();
    double[] values = column.values();
    if (factor != 1 || !unweighted) {
      values = Vectors.scaled(factor, values);
      for (int k = 0; k < values.length; k++) {
        values[k] *= rootWeights[rows == null ? k : rows[k]];
      }
    }
    DesignVector vector = DesignVector.of(rows(), rows, values, free);
    long stored = (long) values.length * (Double.BYTES + (rows == null ? 0 : Integer.BYTES));
    return new Term(column, factor, vector, stored + vector.bytesBeside(column.values()));
  }

  public List<Column> fetch(long[] ids) {
    return ids.length == 0 ? List.of() : budget.timed(() -> source.fetch(ids));
  }

  /** One pass. The request's residuals are in the weighted space. */
  public ScanResult scan(ScanRequest request) {
    return scan(scanner(), request);
  }

  /** One pass for several problems on one source, which share a budget: a request for each. */
  public static List<ScanResult> scanTogether(
      List<ScaledProblem> problems, List<ScanRequest> requests) {
    ScaledProblem first = problems.get(0);
    List<ColumnSource.Scanner> scanners = problems.stream().map(ScaledProblem::scanner).toList();
    List<ScanRequest> weighted =
        IntStream.range(0, problems.size())
            .mapToObj(i -> problems.get(i).weighted(requests.get(i)))
            .toList();
    first.budget.countPass();
    return first.budget.timed(() -> first.source.scanTogether(scanners, weighted));
  }

  /** One pass over the columns scaled to length 1, whose scores are then cosines. */
  public ScanResult scanCosines(ScanRequest request) {
    try (ColumnSource.Scanner once = source.scanner(toUnitLength)) {
      return scan(once, request);
    }
  }

  private ScanResult scan(ColumnSource.Scanner with, ScanRequest request) {
    budget.countPass();
    return budget.timed(() -> with.scan(weighted(request)));
  }

  private ScanRequest weighted(ScanRequest request) {
    return request.withResiduals(
        Arrays.stream(request.residuals()).map(this::weighted).toArray(double[][]::new));
  }

  private ColumnSource.Scanner scanner() {
    if (scanner == null) {
      scanner = budget.timed(() -> source.scanner(scaling));
    }
    return scanner;
  }

  @Override
  public void close() {
    if (scanner != null) {
      scanner.close();
    }
  }
}

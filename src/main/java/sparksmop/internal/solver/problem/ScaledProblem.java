package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.loss.Separation;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;

/**
 * The problem in the form that the solver takes: the matrix PDAS, where D holds the roots of the
 * row weights, S the columns' factors, and P projects out the intercept and the unpenalised
 * columns. None of these touches the stored matrix. The rows of a {@link Separation} have the
 * weight 0 in D.
 */
public final class ScaledProblem implements AutoCloseable {
  /** Scaling and projecting a column takes about so many multiply-adds for each row. */
  private static final int TERM_WORK = 16;

  /** At this share of its norm, a deviance has no digits left for a proof. */
  private static final double PERFECT_FIT = 1e-6;

  private final Regression regression;
  private final ColumnOptions options;
  private final Budget budget;
  private final double[] inputLabels;
  private final long columns;
  private final Scaling scaling;
  private final List<Column> freeColumns;
  private final WeightedSpace inputSpace;
  private final LossFunction inputLoss;
  private final Separation separation;
  private final WeightedSpace space;
  private final LossFunction loss;
  private final LossFunction.Residual empty;
  private final double magnitude;
  private final double centredLabelNorm;
  private long reservedBytes;
  private ColumnSource.@Nullable Scanner scanner;

  /** Fetches the columns with a penalty weight of 0, which are projected out. */
  public static ScaledProblem of(Regression regression, double[] rowWeights, Budget budget) {
    ColumnOptions options = ColumnOptions.of(regression, budget);
    return new ScaledProblem(
        regression, options, regression.labels(), rowWeights, "the rows used", budget);
  }

  /**
   * The same problem on some of the rows. Nothing is fetched.
   *
   * @param rowsName what a message calls them
   */
  public ScaledProblem on(String rowsName, double[] weights, Settings own, Budget share) {
    return new ScaledProblem(regression.with(own), options, inputLabels, weights, rowsName, share);
  }

  private ScaledProblem(
      Regression regression,
      ColumnOptions options,
      double[] labels,
      double[] rowWeights,
      String rowsName,
      Budget budget) {
    this.regression = regression;
    this.options = options;
    this.budget = budget;
    inputLabels = labels;
    LossFamily family = regression.loss();
    family.requireSignal(labels, rowWeights, rowsName);
    double[] offsets = regression.offsets();
    columns = regression.columns();
    scaling = options.scaling(rowWeights);
    LabelLayout layout = options.layout();
    // Under standardising a constant column has no spread, and no model may use it.
    freeColumns =
        options.unpenalised().stream()
            .filter(
                column ->
                    scaling.of(layout.inputId(column.id())).spreadOf(layout.input(column)) > 0)
            .toList();
    List<double[]> free = new ArrayList<>(options.intercepts());
    freeColumns.stream()
        .filter(column -> layout.label(column.id()) == 0)
        .forEach(column -> free.add(dense(column, 0, layout.rows())));

    inputSpace = new WeightedSpace(rowWeights, free, layout.labels());
    inputLoss = family.on(labels, offsets, inputSpace);
    separation = Separation.of(family, labels, inputSpace);
    boolean separated = separation.rows().length > 0;
    space = separated ? inputSpace.without(separation.rows()) : inputSpace;
    loss = separated ? family.on(labels, offsets, space) : inputLoss;
    if (separated && Vectors.max(space.weights()) == 0) {
      throw noMinimum(rowsName, Vectors.gather(labels, separation.rows()));
    }
    double[] nothing = new double[labels.length];
    empty = loss.at(nothing);
    magnitude = loss.magnitude();
    centredLabelNorm =
        freeColumns.isEmpty()
            ? empty.norm()
            : family
                .on(
                    labels,
                    offsets,
                    new WeightedSpace(rowWeights, options.intercepts(), layout.labels()))
                .at(nothing)
                .norm();
    if (!family.isLeastSquares() && empty.norm() < PERFECT_FIT * centredLabelNorm) {
      throw new InvalidInputException(
          "the unpenalised columns alone fit "
              + rowsName
              + " perfectly, which leaves nothing to choose");
    }
    reservedBytes = ColumnOptions.bytes(freeColumns.size() / layout.labels(), regression);
    budget.held().reserve(reservedBytes);
  }

  private static InvalidInputException noMinimum(String rowsName, double[] labels) {
    return new InvalidInputException(
        Arrays.stream(labels).distinct().count() == 1
            ? rowsName
                + " lack a class. Each class needs rows of positive weight; where the rows are divided, it needs them in two parts or more"
            : "the unpenalised columns alone separate the classes in "
                + rowsName
                + ", so no model is the best");
  }

  /** The ids of the unpenalised columns that grow to fit the separated rows. */
  public long[] separatingColumns() {
    int intercepts = options.intercept() ? space.labels() : 0;
    return IntStream.of(Vectors.support(separation.direction()))
        .filter(k -> k >= intercepts)
        .mapToLong(k -> options.layout().inputId(freeColumns.get(k - intercepts).id()))
        .distinct()
        .toArray();
  }

  public Regression regression() {
    return regression;
  }

  public Budget budget() {
    return budget;
  }

  public ColumnOptions options() {
    return options;
  }

  public WeightedSpace space() {
    return space;
  }

  public LossFunction loss() {
    return loss;
  }

  /** The loss on every row, the separated ones too, by which a finished model is measured. */
  public LossFunction inputLoss() {
    return inputLoss;
  }

  public int separatedRows() {
    return separation.rows().length;
  }

  /**
   * The free coefficients of a model with this residual and shift, the intercepts first.
   *
   * @param separatedShare by how much the separated rows may lengthen the residual
   */
  public double[] free(double[] residual, double[] freeShift, double separatedShare) {
    double[] free = loss.free(residual, freeShift);
    if (separation.rows().length > 0) {
      double[] rest = Vectors.plus(residual, -1, space.combination(free));
      double longest = loss.norm(rest) * (1 + separatedShare);
      Vectors.add(separation.distance(rest, inputLoss, longest), separation.direction(), free);
    }
    return free;
  }

  /** The residual of x = 0, not weighted or projected. Not to be written to. */
  public double[] residualAtZero() {
    return inputLoss.residualAtZero();
  }

  /** Not to be written to. */
  public double[] rowWeights() {
    return inputSpace.weights();
  }

  public int rows() {
    return inputLabels.length;
  }

  public long columns() {
    return columns;
  }

  /** The empty model's dual vector, which for least squares is PDb. Not to be written to. */
  public double[] emptyDual() {
    return empty.dual();
  }

  /** The residual norm of the model with no penalised column. */
  public double emptyNorm() {
    return empty.norm();
  }

  /** For least squares ‖Db‖. It sets the size of rounding errors in a residual. */
  public double magnitude() {
    return magnitude;
  }

  /** The longest residual that rounding can leave where the free columns fit the labels exactly. */
  public double labelRounding() {
    boolean far = freeColumns.stream().anyMatch(column -> options.offset(column) != 0);
    return (far ? Intercepts.MOST_ROUNDING : Subspace.MOST_ROUNDING) * magnitude;
  }

  /** The residual norm of the intercept alone, or of x = 0. A rho ratio is a share of it. */
  public double centredLabelNorm() {
    return centredLabelNorm;
  }

  /** Da as a dense vector, less the column's offset. */
  public double[] weighted(Column column) {
    return inputSpace.weighted(dense(column, options.layout().firstRow(column.id()), rows()));
  }

  private double[] dense(Column column, int firstRow, int length) {
    double[] dense = new double[length];
    int[] rows = column.rows();
    double[] values = options.shifted(column).values();
    for (int k = 0; k < values.length; k++) {
      dense[firstRow + (rows == null ? k : rows[k])] = values[k];
    }
    return dense;
  }

  /** D times a vector of the rows. */
  public double[] weighted(double[] residual) {
    return space.weighted(residual);
  }

  /** The stored matrix is not weighted, so the residuals take on D. */
  private ScanRequest weighted(ScanRequest request) {
    return request.withResiduals(
        Arrays.stream(request.residuals()).map(space::weighted).toArray(double[][]::new));
  }

  /** Moves a vector of the weighted space into the space that residuals lie in. */
  public void confine(double[] y) {
    space.confine(y);
  }

  /** A term's correlation with y + tail, from the input's own entries in twice the precision. */
  public double exactCorrelation(Term term, double[] y, double[] tail) {
    return term.factor()
        * Compensated.correlation(
            options.shifted(term.column()),
            options.layout().firstRow(term.id()),
            space.roots(),
            y,
            tail);
  }

  /** The tail that makes y orthogonal to the free vectors in twice the precision. */
  public double[] tailAlongFreeVectors(double[] y) {
    double[] none = new double[y.length];
    int rows = options.layout().rows();
    return space.withProducts(
        (v, label) ->
            -Compensated.correlation(new Column(0, null, v), label * rows, space.roots(), y, none));
  }

  /** The unpenalised columns that P projects out. With the intercept they are the free vectors. */
  public List<Column> freeColumns() {
    return freeColumns;
  }

  public ThinMatrix matrix(List<Term> terms) {
    return space.matrix(
        terms.stream().map(Term::vector).toArray(DesignVector[]::new),
        j -> options.layout().label(terms.get(j).id()));
  }

  /** What a column is multiplied by: 0 if it is unpenalised, excluded or constant. */
  public double factor(Column column) {
    return scaling.factor(options.layout().input(column));
  }

  /** The columns as the solver sees them. The labels' terms of one column share a vector. */
  public List<Term> terms(List<Column> columns) {
    LabelLayout layout = options.layout();
    IntPredicate repeats =
        j ->
            j > 0
                && space.isSharedByLabels()
                && layout.inputId(columns.get(j).id()) == layout.inputId(columns.get(j - 1).id());
    int[] firsts = IntStream.range(0, columns.size()).filter(repeats.negate()).toArray();
    Term[] terms = new Term[columns.size()];
    Parallel.forRange(
        firsts.length,
        (long) TERM_WORK * layout.rows(),
        i -> terms[firsts[i]] = term(columns.get(firsts[i])));
    for (int j = 0; j < terms.length; j++) {
      if (repeats.test(j)) {
        terms[j] =
            new Term(
                columns.get(j), terms[j - 1].factor(), terms[j - 1].vector(), Term.LEAST_BYTES);
      }
    }
    return List.of(terms);
  }

  private Term term(Column column) {
    double factor = factor(column);
    DesignVector vector =
        space.vector(options.shifted(column), factor, options.layout().label(column.id()));
    long beside =
        vector.bytesBeside(column.isCompact() ? new double[0] : column.values(), column.coded());
    return new Term(column, factor, vector, Term.LEAST_BYTES + beside);
  }

  /** The columns with these ascending ids. */
  public List<Column> fetch(long[] ids) {
    if (ids.length == 0) {
      return List.of();
    }
    LabelLayout layout = options.layout();
    List<Column> inputs = budget.timed(() -> regression.source().fetch(layout.inputIds(ids)));
    return layout.forEachLabel(inputs.stream().map(budget.held()::shared).toList()).stream()
        .filter(column -> Arrays.binarySearch(ids, column.id()) >= 0)
        .toList();
  }

  /** One pass. The request's residuals are in the weighted space. */
  public ScanResult scan(ScanRequest request) {
    return scanTogether(List.of(this), List.of(request)).get(0);
  }

  /** One pass for several problems on one matrix: a request for each. */
  public static List<ScanResult> scanTogether(
      List<ScaledProblem> problems, List<ScanRequest> requests) {
    return pass(problems, problems.stream().map(ScaledProblem::scanner).toList(), requests);
  }

  /**
   * One pass for the largest cosine between y and a penalised column. Under non-negativity, only a
   * positive one counts.
   *
   * @param known ascending ids of the columns to skip
   */
  public double largestCosine(double[] y, long[] known) {
    return scanCosines(y, known, Double.MAX_VALUE, 1, false).largest()[0] / Vectors.norm(y);
  }

  /**
   * One pass over the columns scaled to length 1, whose scores are then ‖y‖ times their cosines.
   * See {@link ScanRequest} for the arguments.
   */
  public ScanResult scanCosines(
      double[] y, long[] known, double floor, int limit, boolean distinct) {
    Scoring scoring = new Scoring(regression.settings().nonNegative(), 0, true);
    ScanRequest request =
        ScanRequest.of(new double[][] {y}, new double[] {floor}, scoring, known, limit)
            .withDistinct(distinct);
    try (ColumnSource.Scanner once =
        regression.source().scanner(options.toUnitLength(rowWeights()))) {
      return pass(List.of(this), List.of(once), List.of(request)).get(0);
    }
  }

  private static List<ScanResult> pass(
      List<ScaledProblem> problems,
      List<ColumnSource.Scanner> scanners,
      List<ScanRequest> requests) {
    ScaledProblem first = problems.get(0);
    LabelScans scans = new LabelScans(first.options.layout(), first.regression.choosesTogether());
    List<ScanRequest> forInput =
        IntStream.range(0, problems.size())
            .boxed()
            .flatMap(i -> scans.split(problems.get(i).weighted(requests.get(i))).stream())
            .toList();
    int each = forInput.size() / requests.size();
    List<ColumnSource.Scanner> repeated =
        scanners.stream().flatMap(scanner -> Collections.nCopies(each, scanner).stream()).toList();
    List<ScanResult> found =
        Budget.pass(
            problems.stream().map(ScaledProblem::budget).toList(),
            () -> first.regression.source().scanTogether(repeated, forInput));
    return IntStream.range(0, requests.size())
        .mapToObj(
            i -> scans.join(found.subList(i * each, (i + 1) * each), first.budget.held()::shared))
        .toList();
  }

  private ColumnSource.Scanner scanner() {
    if (scanner == null) {
      scanner = budget.timed(() -> regression.source().scanner(scaling));
    }
    return scanner;
  }

  @Override
  public void close() {
    budget.held().reserve(-reservedBytes);
    reservedBytes = 0;
    if (scanner != null) {
      scanner.close();
    }
  }
}

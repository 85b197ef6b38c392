package sparksmop.internal.solver.pool;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.HeldCopies;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/**
 * The columns W that the driver has collected, in order of arrival, with the columns of each unit
 * adjacent. Not for sharing among threads.
 */
public final class Pool {

  /** Keeps sums of several requests' limits within an int. */
  private static final int MOST_AT_ONCE = 1 << 22;

  private final ScaledProblem problem;
  private final Budget budget;
  private final List<Term> terms = new ArrayList<>();
  private final Map<Long, Integer> positions = new HashMap<>();

  private final Copies copies;
  private final SplittableRandom probes = new SplittableRandom(1);
  private final NewtonSystem system;
  private final Dual emptyDual;
  private long[] ids = {};

  /** For each column, how many had arrived before it. Replaced whenever the columns change. */
  private int[] arrivals = {};

  private int arrived;
  private ThinMatrix matrix;
  private Gauge gauge;

  /** NaN until it is asked for on the present columns. */
  private double lambdaMax = Double.NaN;

  public Pool(ScaledProblem problem, Gauge gauge) {
    this.problem = problem;
    this.gauge = gauge;
    budget = problem.budget();
    copies = new Copies(problem.options().layout(), gauge.scoring().nonNegative());
    system = new NewtonSystem(budget.factorBytes());
    emptyDual = new Dual(problem.emptyDual());
    matrix = problem.matrix(terms);
  }

  public ScaledProblem problem() {
    return problem;
  }

  /** The Gram matrix and factor of the columns in use, which all solvers on this pool share. */
  public NewtonSystem system() {
    return system;
  }

  /** The dual vector of the model with no penalised column. */
  public Dual emptyDual() {
    return emptyDual;
  }

  public int size() {
    return terms.size();
  }

  public ThinMatrix matrix() {
    return matrix;
  }

  public Gauge gauge() {
    return gauge;
  }

  public Term term(int position) {
    return terms.get(position);
  }

  long id(int position) {
    return ids[position];
  }

  public long[] ids(int[] chosen) {
    long[] found = new long[chosen.length];
    Arrays.setAll(found, i -> ids[chosen[i]]);
    return found;
  }

  /** The ids, ascending, that a scan can skip. */
  public long[] known() {
    return LongStream.concat(Arrays.stream(ids), copies.ids().stream().mapToLong(id -> id))
        .sorted()
        .toArray();
  }

  /** The columns' products with a new random vector, by which a scan knows their copies. */
  public HeldCopies heldCopies() {
    double[] probe = probes.doubles(problem.rows(), -1, 1).toArray();
    problem.confine(probe);
    double[] z = matrix.transposeTimes(probe);
    boolean signed = gauge.scoring().nonNegative();
    return new HeldCopies(
        problem.weighted(probe),
        Arrays.stream(z).map(score -> signed ? score : Math.abs(score)).sorted().toArray());
  }

  /** Whether a scan would have nothing left to look at. */
  public boolean isComplete() {
    return size() + copies.ids().size() == problem.columns();
  }

  /** Adds whole units, in the order given. */
  public void add(List<Column> columns) {
    Map<Long, List<Column>> units = new LinkedHashMap<>();
    for (Column column : columns) {
      units.computeIfAbsent(gauge.unitOf(column.id()), unit -> new ArrayList<>()).add(column);
    }
    List<Column> ordered = units.values().stream().flatMap(List::stream).toList();
    int before = size();
    hold(problem.terms(ordered));
    arrivals = Arrays.copyOf(arrivals, size());
    for (int j = before; j < size(); j++) {
      arrivals[j] = arrived++;
    }
    refresh();
  }

  /** Fetches and adds those of these columns that are not held, the first ones if not all fit. */
  public void collect(long[] wanted) {
    if (wanted.length > 0 && !isComplete()) {
      LongStream missing =
          Arrays.stream(wanted).distinct().filter(id -> !positions.containsKey(id));
      add(problem.fetch(missing.limit(room()).sorted().toArray()));
    }
  }

  /**
   * Drops the units with the lowest scores at a point, until about so many columns stay. No unit
   * goes that it or an unproved point has chosen.
   */
  public void shrinkTo(int size, Point point, List<Point> unproved) {
    double[] scores = gauge.scores(correlations(point.dual())).clone();
    Set<Long> units = new HashSet<>();
    point.chosen().forEach(term -> units.add(gauge.unitOf(term.id())));
    for (Point other : unproved) {
      other.chosen().forEach(term -> units.add(gauge.unitOf(term.id())));
      // Its violators count too, or each scan would bring them only to have them dropped.
      double[] own = gauge.scores(correlations(other.dual()));
      double scale = other.lambda() > 0 ? point.lambda() / other.lambda() : 0;
      Arrays.setAll(scores, j -> Math.max(scores[j], scale * own[j]));
    }
    Arrays.stream(Ranking.above(-1, scores))
        .limit(size)
        .forEach(j -> units.add(gauge.unitOf(ids[j])));
    int[] staying =
        IntStream.range(0, size()).filter(j -> units.contains(gauge.unitOf(ids[j]))).toArray();
    arrivals = Arrays.stream(staying).map(j -> arrivals[j]).toArray();
    List<Term> kept = Arrays.stream(staying).mapToObj(terms::get).toList();
    release();
    hold(kept);
    refresh();
  }

  /** Gives the columns' memory back to the budget. */
  public void release() {
    budget.held().remove(terms, problem.options().layout());
    terms.clear();
    positions.clear();
    copies.clear();
  }

  /** How many more columns of the usual size one request may bring. Throws if none fits. */
  public int room() {
    int sharing = problem.regression().choosesTogether() ? matrix.labels() : 1;
    long each =
        size() == 0
            ? 2L * Double.BYTES * matrix.height() / sharing + 1
            : terms.stream()
                    .mapToLong(term -> term.ownBytes() + term.column().bytes() / sharing)
                    .sum()
                / size();
    long spare = budget.spareColumnBytes();
    if (spare < each) {
      throw budget.tooLarge(size() + 1 + " columns of " + problem.rows() + " rows", each);
    }
    return (int) Math.min(MOST_AT_ONCE, spare / each);
  }

  /** Coefficients by position, from those of some terms. A term that is not held counts as 0. */
  public double[] spread(List<Term> chosen, double[] values) {
    double[] x = new double[size()];
    for (int i = 0; i < values.length; i++) {
      Integer position = positions.get(chosen.get(i).id());
      if (position != null) {
        x[position] = values[i];
      }
    }
    return x;
  }

  /** Wᵀy. The dual vector keeps it, so only new columns cost a product. Not to be written to. */
  public double[] correlations(Dual y) {
    if (!Arrays.equals(y.arrivals, arrivals)) {
      correlate(List.of(y));
    }
    return y.correlations;
  }

  /** A dual vector whose correlations with the present columns are known. */
  public Dual dual(double[] y, double[] correlations) {
    Dual dual = new Dual(y);
    dual.arrivals = arrivals;
    dual.correlations = correlations;
    return dual;
  }

  /** Prepares {@link #correlations} for many vectors, reading each column only once. */
  public void correlate(List<Dual> duals) {
    int[] known = duals.stream().mapToInt(dual -> dual.carryOver(arrivals)).toArray();
    for (int from : Arrays.stream(known).distinct().filter(count -> count < size()).toArray()) {
      List<Dual> batch =
          IntStream.range(0, known.length)
              .filter(i -> known[i] == from)
              .mapToObj(duals::get)
              .toList();
      ThinMatrix rest = from == 0 ? matrix : matrix.select(IntStream.range(from, size()).toArray());
      double[][] z = rest.transposeTimes(batch.stream().map(Dual::vector).toArray(double[][]::new));
      for (int i = 0; i < z.length; i++) {
        System.arraycopy(z[i], 0, batch.get(i).correlations, from, rest.size());
      }
    }
  }

  /** The smallest lambda at which no column of the pool is chosen. */
  public double lambdaMax() {
    if (Double.isNaN(lambdaMax)) {
      lambdaMax = gauge.polar(correlations(emptyDual));
    }
    return lambdaMax;
  }

  private void hold(List<Term> more) {
    int before = size();
    for (Term term : more) {
      if (!gauge.ignoresCopies() || copies.add(term)) {
        positions.put(term.id(), terms.size());
        terms.add(term);
      }
    }
    budget.held().add(terms.subList(before, size()), problem.options().layout());
  }

  private void refresh() {
    ids = terms.stream().mapToLong(Term::id).toArray();
    matrix = problem.matrix(terms);
    gauge = gauge.on(ids);
    lambdaMax = Double.NaN;
  }
}

package sparksmop.internal.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/** The columns that the driver has collected, with the columns of each unit adjacent. */
final class Pool {
  /** Well below the 1 GB at which Spark, by default, refuses a job's results. */
  private static final long MOST_BYTES_AT_ONCE = 1 << 28;

  private final ScaledProblem design;
  private final Budget budget;
  private final List<Term> terms = new ArrayList<>();
  private final Map<Long, Integer> positions = new HashMap<>();

  private final Map<Double, List<Term>> byFingerprint = new HashMap<>();
  private final double[] probe;

  /** Exact copies of held columns, which scans need not return again. */
  private final Set<Long> copies = new HashSet<>();

  /** Correlations by vector. Arrays are equal only to themselves. */
  private final Map<double[], double[]> remembered = new WeakHashMap<>();

  private long[] ids = {};

  private ThinMatrix matrix;
  private Gauge gauge;

  Pool(ScaledProblem design, Gauge gauge, Budget budget) {
    this.design = design;
    this.gauge = gauge;
    this.budget = budget;
    probe = new SplittableRandom(0).doubles(design.rows(), -1, 1).toArray();
    matrix = design.matrix(terms);
  }

  int size() {
    return terms.size();
  }

  ThinMatrix matrix() {
    return matrix;
  }

  Gauge gauge() {
    return gauge;
  }

  Term term(int position) {
    return terms.get(position);
  }

  long[] ids(int[] chosen) {
    long[] found = new long[chosen.length];
    Arrays.setAll(found, i -> ids[chosen[i]]);
    return found;
  }

  /** The ids, ascending, that a scan can skip. */
  long[] known() {
    long[] known = Arrays.copyOf(ids, ids.length + copies.size());
    int count = ids.length;
    for (long id : copies) {
      known[count++] = id;
    }
    Arrays.sort(known);
    return known;
  }

  /** Whether a scan would have nothing left to look at. */
  boolean isComplete() {
    return size() + copies.size() == design.columns();
  }

  long bytes() {
    return terms.stream().mapToLong(Term::bytes).sum();
  }

  /** Adds whole units, in the order given. */
  void add(List<Column> columns) {
    Map<Long, List<Column>> units = new LinkedHashMap<>();
    for (Column column : columns) {
      units.computeIfAbsent(gauge.unitOf(column.id()), unit -> new ArrayList<>()).add(column);
    }
    for (List<Column> unit : units.values()) {
      for (Column column : unit) {
        Term term = design.term(column);
        if (gauge.ignoresCopies() && isCopy(term)) {
          copies.add(term.id());
        } else {
          hold(term);
        }
      }
    }
    refresh();
  }

  /**
   * Drops the units with the lowest scores, but no needed one, until about so many columns stay.
   */
  void shrinkTo(int size, double[] dual, Collection<Term> needed) {
    double[] scores = gauge.scores(correlations(dual));
    Set<Long> units = new HashSet<>();
    needed.forEach(term -> units.add(gauge.unitOf(term.id())));
    Arrays.stream(Ranking.above(-1, scores))
        .limit(size)
        .forEach(j -> units.add(gauge.unitOf(ids[j])));
    int[] staying =
        IntStream.range(0, size()).filter(j -> units.contains(gauge.unitOf(ids[j]))).toArray();
    remembered.values().removeIf(z -> z.length < size());
    remembered.replaceAll((y, z) -> Vectors.gather(z, staying));
    List<Term> kept = Arrays.stream(staying).mapToObj(terms::get).toList();
    terms.clear();
    positions.clear();
    byFingerprint.clear();
    copies.clear();
    kept.forEach(this::hold);
    refresh();
  }

  /** How many columns of the usual size to ask for at most. Throws if not one more fits. */
  int room() {
    long bytes = bytes();
    long each = size() == 0 ? 2L * Double.BYTES * design.rows() : bytes / size() + 1;
    if (bytes + each > budget.columnBytes()) {
      throw budget.tooLarge(size() + 1 + " columns of " + design.rows() + " rows", bytes + each);
    }
    return (int) Math.max(1, Math.min(budget.columnBytes() - bytes, MOST_BYTES_AT_ONCE) / each);
  }

  /** Coefficients by position, from those of some terms. A term that is not held counts as 0. */
  double[] spread(List<Term> chosen, double[] values) {
    double[] x = new double[size()];
    for (int i = 0; i < values.length; i++) {
      Integer position = positions.get(chosen.get(i).id());
      if (position != null) {
        x[position] = values[i];
      }
    }
    return x;
  }

  /** The positions, ascending, of the marked columns and of the others in their units. */
  int[] wholeUnits(boolean[] marked) {
    int[] chosen = new int[size()];
    int count = 0;
    for (int from = 0, to = 0; from < size(); from = to) {
      boolean any = false;
      for (long unit = gauge.unitOf(ids[from]);
          to < size() && gauge.unitOf(ids[to]) == unit;
          to++) {
        any |= marked[to];
      }
      for (int j = from; j < to && any; j++) {
        chosen[count++] = j;
      }
    }
    return Arrays.copyOf(chosen, count);
  }

  /**
   * Wᵀy, remembered while y is in use and extended as columns arrive. Neither may be written to.
   */
  double[] correlations(double[] y) {
    double[] z = extended(remembered.getOrDefault(y, new double[0]), y);
    remembered.put(y, z);
    return z;
  }

  private double[] extended(double[] known, double[] y) {
    if (known.length == size()) {
      return known;
    }
    if (known.length == 0) {
      return matrix.transposeTimes(y);
    }
    double[] rest =
        matrix.select(IntStream.range(known.length, size()).toArray()).transposeTimes(y);
    double[] all = Arrays.copyOf(known, size());
    System.arraycopy(rest, 0, all, known.length, rest.length);
    return all;
  }

  /** The smallest lambda at which no column of the pool is chosen. */
  double lambdaMax() {
    return gauge.polar(correlations(design.labels()));
  }

  /** The polar of a point's correlations, with rounding in its favour. */
  double polarAtBest(Point point) {
    double polar =
        gauge.polar(
            Rounding.atBest(
                correlations(point.dual()), Rounding.ofCorrelations(matrix, point.dual())));
    return Math.max(polar, point.lambda());
  }

  /** The cosine between y and each column, or 0 where a coefficient could not follow it. */
  double[] cosines(double[] y) {
    double[] z = correlations(y);
    double yNorm = Vectors.norm(y);
    double[] cosines = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      double lengths = yNorm * matrix.column(j).unprojectedNorm();
      cosines[j] = lengths > 0 ? gauge.scoring().ofColumn(z[j]) / lengths : 0;
    }
    return cosines;
  }

  private boolean isCopy(Term term) {
    for (Term held : byFingerprint.getOrDefault(fingerprint(term), List.of())) {
      if (term.vector().isCopyOf(held.vector(), 1)
          || (!gauge.scoring().nonNegative() && term.vector().isCopyOf(held.vector(), -1))) {
        return true;
      }
    }
    return false;
  }

  /** A number that copies share, and other columns hardly ever do. */
  private double fingerprint(Term term) {
    return Math.abs(term.vector().dot(probe));
  }

  private void hold(Term term) {
    positions.put(term.id(), terms.size());
    terms.add(term);
    if (gauge.ignoresCopies()) {
      byFingerprint.computeIfAbsent(fingerprint(term), key -> new ArrayList<>()).add(term);
    }
  }

  private void refresh() {
    ids = terms.stream().mapToLong(Term::id).toArray();
    matrix = design.matrix(terms);
    gauge = gauge.on(ids);
  }
}

package sparksmop.internal.solver.sieve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Settings;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.proof.Polars;
import sparksmop.internal.solver.proof.ProvenDual;

/**
 * Adaptive sieving over the whole matrix A, of which the driver holds only a pool of columns:
 *
 * <pre>
 * repeat
 *   meet the goal on the pool, which gives x and a dual vector y       ({@link #beginRound})
 *   scan all other columns once, for p°(Aᵀy) and the worst violators   ({@link #request})
 *   stop if the lower bound from y proves x; add the violators         ({@link #judge})
 * </pre>
 *
 * <p>The paper's Algorithm 6.2 sieves to convergence at each lambda. Here the whole root search
 * runs between two scans, which halves their number. The steps of a round are public so that
 * several goals, and several sieves, can share one scan.
 */
public final class Sieve {
  /** The most searches that should share a scan: as many residuals as its kernels take at once. */
  public static final int MOST_SEARCHES = 24;

  /**
   * After so many rounds without a proof, scans bring copies again: rounding may lift a copy's
   * score above lambda.
   */
  private static final int ROUNDS_WITHOUT_COPIES = 3;

  /** Lambda can span the squared range of the columns' lengths, but no more. */
  private static final double LEAST_LAMBDA_RATIO = 1e-50;

  /** A millionth of the least cosine that doubles can tell from 0. */
  private static final double LEAST_COSINE = 1e-6 * Vectors.EPSILON;

  private final Pool pool;
  private final PoolSolver solver;
  private final ErrorBudget errors;
  private final int mostRounds;
  private final Point start;

  /** The searches that this round has solved on the pool, and that its scan is to check. */
  private final List<Search> open = new ArrayList<>();

  private int expectedChosen;
  private boolean passesOverCopies;
  private long[] missing = {};

  /** Noted between rounds, since other fits change the memory in use while this one solves. */
  private boolean crowded;

  /** NaN until the empty model's dual vector has been scanned. */
  private double lambdaMax = Double.NaN;

  /** Fetches the columns of the settings' warm start, if they have one. */
  public Sieve(Pool pool, PoolSolver solver, Settings settings) {
    this.pool = pool;
    this.solver = solver;
    errors = new ErrorBudget(settings.tolerance());
    mostRounds = settings.maxIterations();
    start =
        settings
            .warmStart()
            .map(earlier -> WarmStart.collect(earlier, pool))
            .orElse(Point.zero(0, pool));
  }

  /** A new search from {@link #start}. */
  public Search search(Goal goal) {
    // A first round on an empty pool only finds columns to start with, and does not count.
    return new Search(goal, start, errors, mostRounds + (pool.size() == 0 ? 1L : 0));
  }

  /**
   * Drops the columns that have fallen far behind at a point and only slow the work, and then
   * solves these searches on the pool. It needs no scan, and so may run on any thread.
   */
  public void beginRound(Point point, List<Search> unproved) {
    PoolPolicy.thin(
        pool, point, unproved, Math.max(expectedChosen, point.chosen().size()), crowded);
    open.clear();
    unproved.forEach(this::solveOnPool);
  }

  /** Adds one more search to the round. */
  public void solveOnPool(Search search) {
    search.solve(solver, pool.isComplete());
    open.add(search);
  }

  /** Leaves the round's other searches unproved: they only led to these. */
  public void scanOnly(List<Search> kept) {
    open.retainAll(kept);
  }

  /** The searches of this round, without any that {@link #request} has proved out of reach. */
  public List<Search> open() {
    return open;
  }

  /**
   * The scan that checks this round; null if it needs none. If the pool is complete, {@link
   * ScanResult#empty} answers it. Where a goal looks out of reach, scans of its own test that
   * first.
   */
  public @Nullable ScanRequest request() {
    if (!Double.isNaN(lambdaMax)) {
      open.forEach(search -> search.testFeasibility(pool));
      open.removeIf(Search::isFinished);
    }
    if (open.isEmpty()) {
      return null;
    }
    int chosen =
        open.stream()
            .mapToInt(search -> search.point().chosen().size())
            .reduce(expectedChosen, Math::max);
    if (Double.isNaN(lambdaMax) && pool.gauge().needsRuns() && !pool.isComplete()) {
      double[][] empty = {pool.emptyDual().vector()};
      lambdaMax = Polars.of(empty, pool.problem(), pool.gauge()).get(0).upper();
    }

    List<Point> points = scannedPoints();
    double[] floors = Vectors.filled(points.size(), Double.MAX_VALUE);
    for (int i = 0; i < open.size(); i++) {
      floors[i] = PoolPolicy.floor(pool, chosen, open.get(i).nextLambda());
    }
    int limit = pool.isComplete() ? 0 : Math.min(PoolPolicy.candidates(pool, chosen), pool.room());
    double[][] duals = points.stream().map(point -> point.dual().vector()).toArray(double[][]::new);
    ScanRequest request =
        pool.gauge().request(duals, floors, pool.known(), limit, i -> trialPolar(points.get(i)));
    boolean withoutCopies =
        passesOverCopies
            && request.distinct()
            && pool.matrix().labels() == 1
            && !pool.isComplete()
            && open.get(0).rounds() <= ROUNDS_WITHOUT_COPIES;
    return withoutCopies ? request.without(pool.heldCopies()) : request;
  }

  /** A guess at a point's polar over all columns, which the fused penalty's scan needs. */
  private double trialPolar(Point point) {
    return point.dual().equals(pool.emptyDual()) ? lambdaMax : point.polarAtBest(pool);
  }

  /** Takes the result of {@link #request}. Safe on any thread. */
  public void judge(ScanResult rest) {
    List<Point> points = scannedPoints();
    pool.correlate(points.stream().map(Point::dual).distinct().toList());
    if (Double.isNaN(lambdaMax)) {
      lambdaMax =
          pool.gauge().polar(pool.correlations(pool.emptyDual()), rest, points.size() - 1).lower();
    }
    LongStream.Builder violators = LongStream.builder();
    for (int i = 0; i < open.size(); i++) {
      Arrays.stream(judge(open.get(i), rest, i)).forEach(violators);
    }
    pool.add(rest.candidates());
    missing = violators.build().toArray();
  }

  /** Fetches the violators that the last scan named but did not bring. */
  public void fetchMissing() {
    pool.collect(missing);
    missing = new long[0];
    crowded = PoolPolicy.isCrowded(pool.problem().budget());
  }

  /**
   * Judges one search by its residual's part of the scan. Returns the columns that it needs beside
   * the scan's candidates.
   */
  private long[] judge(Search search, ScanResult rest, int residual) {
    ProvenDual dual = ProvenDual.of(search.point(), errors.polar(), pool);
    Point point = dual.point();
    Norm norm = dual.norm();
    Screening.Bounds polar = norm.polar(dual.correlations(), rest, residual);
    boolean lacksColumns = polar.upper() > norm.polar(dual.correlations()) * (1 + errors.polar());
    boolean exhausted =
        pool.problem().budget().expired()
            || (point.lambda() > 0
                && point.lambda()
                    < Math.max(
                        LEAST_LAMBDA_RATIO * lambdaMax,
                        lacksColumns ? 0 : leastUsefulLambda(point)));
    Function<Goal, Certificate> proof =
        goal -> dual.certificate(goal, pool.problem().loss(), polar.upper(), errors.tolerance());
    // Where runs of columns violate, the upper bound is far too high to pace the search by.
    double likely = polar.violators().length > 0 ? polar.lower() : polar.upper();
    search.scanned(point, proof, likely, lacksColumns, exhausted);
    return polar.violators();
  }

  /** Below this lambda every correlation is rounding, so the search ends. */
  private double leastUsefulLambda(Point point) {
    double shortest = 0;
    for (double norm : pool.matrix().squaredNorms()) {
      shortest = shortest == 0 || (norm > 0 && norm < shortest) ? norm : shortest;
    }
    return LEAST_COSINE * Math.sqrt(shortest) * Vectors.norm(point.dual().vector());
  }

  /** The searches' points. The first scan ends with the empty model, which gives lambdaMax. */
  private List<Point> scannedPoints() {
    List<Point> points = new ArrayList<>(open.stream().map(Search::point).toList());
    if (Double.isNaN(lambdaMax) && !points.get(points.size() - 1).dual().equals(pool.emptyDual())) {
      points.add(Point.zero(0, pool));
    }
    return points;
  }

  /** Sizes scans and the pool as for a model of so many columns, unless more are chosen. */
  public void expect(int chosen) {
    expectedChosen = chosen;
  }

  /** Keeps scans from bringing copies of held columns, which crowd out those a path needs next. */
  public void passOverCopies() {
    passesOverCopies = true;
  }

  /** The ids of the columns nearest to being chosen at a point, nearest first. */
  public long[] near(Point point) {
    double[] scores = pool.gauge().scores(pool.correlations(point.dual()));
    return pool.ids(Ranking.best(2 * PoolPolicy.candidates(pool, point.chosen().size()), scores));
  }

  public Pool pool() {
    return pool;
  }

  /** The warm start, or else the empty model. */
  public Point start() {
    return start;
  }

  /**
   * p°(Aᵀb); NaN before the first scan. Where a scan only bounds the polar, as for SLOPE, it is a
   * close lower bound.
   */
  public double lambdaMax() {
    return Math.max(lambdaMax, pool.lambdaMax());
  }
}

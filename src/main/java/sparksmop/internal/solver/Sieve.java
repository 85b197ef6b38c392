package sparksmop.internal.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.matrix.Histogram;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/**
 * The outer loop: meet each goal on the pool, then scan the whole matrix once, which either proves
 * the answers or brings in the columns that they lack.
 */
public final class Sieve {
  /**
   * Columns asked of a scan, unless more are chosen: as many as make so many entries, within
   * limits.
   */
  private static final int CANDIDATE_ENTRIES = 1 << 19;

  private static final int FEWEST_CANDIDATES = 200;
  private static final int MOST_CANDIDATES = 1000;

  /** A column at this share of its threshold is collected, as it may soon pass it. */
  private static final double FLOOR = 0.5;

  /** The pool is thinned to so many scans' worth of columns. */
  private static final int KEPT_SCANS = 3;

  /** Lambda can span the squared range of the columns' lengths, but no more. */
  private static final double LEAST_LAMBDA_RATIO = 1e-50;

  /** The most entries of the residuals that go into one scan. */
  private static final int BATCH_ENTRIES = 1 << 23;

  /** A path is solved in about so many stretches, of at least so many points. */
  private static final int STRETCHES = 6;

  private static final int SHORTEST_STRETCH = 8;

  private final ScaledProblem design;
  private final Settings settings;
  private final Budget budget;
  private final Pool pool;
  private final ValueFunction values;
  private final ReducedSolver reduced;
  private Point start;

  /** NaN until the labels have been scanned. */
  private double lambdaMax = Double.NaN;

  public Sieve(ScaledProblem design, Gauge gauge, Settings settings, Budget budget) {
    this.design = design;
    this.settings = settings;
    this.budget = budget;
    pool = new Pool(design, gauge, budget);
    values = new ValueFunction(design, pool, settings.tolerance(), budget);
    reduced = new ReducedSolver(design, pool, values, settings.rootFinder(), budget);
    start = Point.zero(0, design);
  }

  /** Starts from coefficients in the input's units, with the columns near them collected too. */
  public void warmStart(long[] ids, double[] coefficients, double lambda, long[] near) {
    start = WarmStart.collect(ids, coefficients, lambda, near, design, pool);
  }

  /** Solves for one goal, reporting the latest and the best answer after each scan. */
  public Answer solve(Goal goal, BiConsumer<Answer, Answer> afterScan) {
    Attempt attempt = attempt(goal);
    if (pool.size() > 0) {
      attempt.startNear(start);
    }
    while (!attempt.isFinished()) {
      thinPool(attempt.point(), List.of(), false);
      advance(attempt);
      afterScan.accept(check(List.of(attempt)), attempt.best());
    }
    return attempt.best();
  }

  /**
   * Solves for goals of falling rho, up to the first that is out of reach. The last goes first, as
   * it tells where the path ends. The others follow upwards, a stretch to each scan, whose
   * candidates are then the columns that the next stretch needs.
   */
  public List<Answer> solve(List<Goal> goals, Consumer<Answer> afterScan) {
    Answer end = solve(goals.get(goals.size() - 1), (latest, best) -> afterScan.accept(latest));
    boolean cutShort = end.status() == Status.INFEASIBLE;
    List<Attempt> path =
        goals.stream()
            .limit(goals.size() - 1L)
            .takeWhile(goal -> !cutShort || goal.reach() >= end.point().residualNorm())
            .map(this::attempt)
            .toList();
    int stretch = Math.max(SHORTEST_STRETCH, path.size() / STRETCHES + 1);
    List<Attempt> open = new ArrayList<>();
    Point front = cutShort ? start : end.point();
    int waiting = path.size();
    while (waiting > 0 || !open.isEmpty()) {
      open.forEach(this::advance);
      thinPool(front, open, waiting == 0);
      for (int i = 0; i < stretch && waiting > 0 && hasRoom(open); i++) {
        Attempt attempt = path.get(--waiting);
        attempt.startNear(front);
        advance(attempt);
        open.add(attempt);
        front = attempt.point();
      }
      afterScan.accept(check(open));
      open.removeIf(Attempt::isFinished);
    }
    List<Answer> answers = new ArrayList<>(path.stream().map(Attempt::best).toList());
    answers.add(new Answer(end.status(), goals.get(path.size()), end.point(), end.certificate()));
    return answers;
  }

  private Attempt attempt(Goal goal) {
    // A first round on an empty pool only finds columns to start with, and does not count.
    return new Attempt(
        goal, start, settings.tolerance(), settings.maxIterations() + (pool.size() == 0 ? 1L : 0));
  }

  private boolean hasRoom(List<Attempt> batch) {
    return batch.size() < Math.max(1, BATCH_ENTRIES / design.rows());
  }

  private void advance(Attempt attempt) {
    attempt.reached(reduced.solve(attempt.nextOrder(pool.isComplete()), attempt.point()));
    if (!Double.isNaN(lambdaMax) && attempt.takeSuspicion()) {
      Feasibility.refute(
              attempt.goal().reach(), attempt.point(), design, pool, values.system(), budget)
          .ifPresent(attempt::provedOutOfReach);
    }
  }

  /** Scans with the attempts' dual vectors, judges each, and returns the last one's answer. */
  private Answer check(List<Attempt> batch) {
    List<Attempt> open = batch.stream().filter(attempt -> !attempt.isFinished()).toList();
    if (open.isEmpty()) {
      return batch.get(batch.size() - 1).best();
    }
    ScanResult rest = scan(open);
    Answer latest = null;
    for (int i = 0; i < open.size(); i++) {
      latest = judge(open.get(i), rest, i);
    }
    pool.add(rest.candidates());
    return Objects.requireNonNull(latest);
  }

  private ScanResult scan(List<Attempt> open) {
    List<double[]> residuals =
        new ArrayList<>(open.stream().map(attempt -> attempt.point().dual()).toList());
    int chosen = open.stream().mapToInt(attempt -> attempt.point().chosen().size()).max().orElse(0);
    Gauge gauge = pool.gauge();
    double level = FLOOR * gauge.entryLevel((long) chosen + candidates(chosen));
    double[] floors =
        open.stream()
            .mapToDouble(attempt -> Math.max(Double.MIN_NORMAL, level * attempt.nextLambda()))
            .toArray();
    boolean first = Double.isNaN(lambdaMax);
    if (first && !Arrays.equals(residuals.get(residuals.size() - 1), design.labels())) {
      residuals.add(design.labels());
      floors = Arrays.copyOf(floors, residuals.size());
      floors[open.size()] = Double.MAX_VALUE;
    }
    ScanResult rest =
        pool.isComplete()
            ? nothingLeft(residuals.size())
            : design.scan(
                new ScanRequest(
                    residuals.toArray(double[][]::new),
                    floors,
                    gauge.scoring(),
                    pool.known(),
                    Math.min(candidates(chosen), pool.room()),
                    gauge.ignoresCopies(),
                    gauge.needsHistograms()));
    if (first) {
      lambdaMax =
          gauge.polar(pool.correlations(design.labels()), rest, residuals.size() - 1).lower();
    }
    return rest;
  }

  private int candidates(int chosen) {
    return Math.max(
        Math.max(FEWEST_CANDIDATES, chosen),
        Math.min(MOST_CANDIDATES, CANDIDATE_ENTRIES / design.rows()));
  }

  private static ScanResult nothingLeft(int residuals) {
    Histogram empty = new Histogram(new long[0], new double[0], new double[0], new double[0]);
    return new ScanResult(List.of(), new double[residuals], Collections.nCopies(residuals, empty));
  }

  private Answer judge(Attempt attempt, ScanResult rest, int residual) {
    double tolerance = settings.tolerance();
    ProvenDual dual = ProvenDual.of(attempt.point(), tolerance / 16, design, pool, values.system());
    double polar = pool.gauge().polar(dual.correlations(), rest, residual).upper();
    boolean lacksColumns = polar > pool.gauge().polar(dual.correlations()) * (1 + tolerance / 16);
    Point point = dual.point();
    boolean exhausted =
        budget.expired() || (point.lambda() > 0 && point.lambda() < LEAST_LAMBDA_RATIO * lambdaMax);
    return attempt.judge(
        point,
        Certificate.of(attempt.goal(), point, design, polar, tolerance),
        polar,
        lacksColumns,
        exhausted);
  }

  /** Drops columns that have fallen far behind, which only slow the sieving of the pool. */
  private void thinPool(Point point, List<Attempt> open, boolean onlyForMemory) {
    int keep = onlyForMemory ? pool.size() : KEPT_SCANS * candidates(point.chosen().size());
    keep = pool.bytes() > budget.columnBytes() / 2 ? Math.min(keep, pool.size() / 2) : keep;
    if (pool.size() > keep * 4 / 3 && !pool.isComplete()) {
      List<Term> needed = new ArrayList<>(point.chosen());
      open.forEach(attempt -> needed.addAll(attempt.point().chosen()));
      pool.shrinkTo(keep, point.dual(), needed);
    }
  }

  private double[] scores(Point point) {
    return pool.gauge().scores(pool.correlations(point.dual()));
  }

  /** The ids of the columns nearest to being chosen at a point, nearest first. */
  public long[] near(Point point) {
    return pool.ids(Ranking.best(2 * candidates(point.chosen().size()), scores(point)));
  }

  public int poolSize() {
    return pool.size();
  }

  /** p°(Aᵀb). For SLOPE, where a histogram stands for most columns, a close lower bound on it. */
  public double lambdaMax() {
    return Math.max(lambdaMax, pool.lambdaMax());
  }
}

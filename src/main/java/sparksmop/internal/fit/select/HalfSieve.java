package sparksmop.internal.fit.select;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.path.LambdaGrid;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.path.StopRules;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.problem.LabelLayout;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;

/**
 * Follows the path of one half of the rows to the last point before it chooses too many columns.
 * The points on the way are solved on the pool, and only the two at the end are scanned.
 */
final class HalfSieve implements Track {
  /**
   * Columns leave a path as well as enter it. So once a scan has brought more of them, the next
   * round starts again from a point with at most this share of the columns allowed.
   */
  private static final double SAFE_SHARE = 0.75;

  /** Lambda falls by at most this factor between scans, beyond which the pool lacks too much. */
  private static final double REACH = 4;

  /** Scans bring this many times the columns allowed. */
  private static final int SURPLUS = 2;

  /** Six decades below the empty model. */
  private static final int LAST_POINT = 180;

  /** A point of the {@link LambdaGrid}, and the work on it. */
  private record Step(int point, Search search) {
    Point solution() {
      return search.isFinished() ? search.best().point() : search.point();
    }
  }

  private final Run run;
  private final Sieve sieve;
  private final ScaledProblem problem;
  private int mostColumns;
  private final RoundProgress round;
  private final Step empty;

  /** Where the next round starts. */
  private Step restart;

  /** The last point with few enough columns. */
  private Step kept;

  /** The furthest point solved, which may be the same. */
  private Step furthest;

  /** NaN until the empty model has been scanned. */
  private double lambdaMax = Double.NaN;

  private int rounds;

  HalfSieve(Run run, int mostColumns, RoundProgress round) {
    this.run = run;
    this.round = round;
    sieve = run.sieve();
    problem = run.problem();
    empty = new Step(0, sieve.search(Goal.of(LambdaGrid.EMPTY_MODEL, problem)));
    restart = empty;
    kept = empty;
    furthest = empty;
    sieve.passOverCopies();
    allow(mostColumns);
  }

  /** Sets how far it goes. Once finished, it can so be sent further. */
  void allow(int columns) {
    mostColumns = columns;
    sieve.expect(
        (int) Math.min(Integer.MAX_VALUE / 8, (long) SURPLUS * columns * problem.space().labels()));
  }

  @Override
  public Sieve sieve() {
    return sieve;
  }

  @Override
  public void solveOnPool() {
    try {
      if (rounds++ == 0) {
        sieve.beginRound(sieve.start(), List.of(empty.search));
      } else {
        sieve.beginRound(
            furthest.solution(),
            Stream.of(kept, furthest)
                .map(Step::search)
                .distinct()
                .filter(search -> !search.isFinished())
                .toList());
        walk();
      }
    } finally {
      round.countFit();
    }
  }

  private void walk() {
    List<Step> scanned = List.of(empty, kept, furthest);
    double lowest = sieve.pool().isComplete() ? 0 : lambda(furthest.point) / REACH;
    restart = solve(restart.point, restart, scanned);
    while (!isSafe(restart)) {
      restart = solve(restart.point - 1, restart, scanned);
    }
    kept = restart;
    furthest = restart;
    while (!isEnd(furthest) && lambda(furthest.point) > lowest && !problem.budget().expired()) {
      furthest = solve(furthest.point + 1, furthest, scanned);
      kept = columns(furthest).size() <= mostColumns ? furthest : kept;
      restart = isSafe(furthest) ? furthest : restart;
      sieve.scanOnly(List.of(kept.search, furthest.search));
    }
    sieve.scanOnly(List.of(kept.search, furthest.search));
  }

  /** Goes on with the point's search, if a scan has seen it before. */
  private Step solve(int point, Step near, List<Step> scanned) {
    Step step =
        scanned.stream()
            .filter(earlier -> earlier.point == point)
            .findAny()
            .orElseGet(
                () ->
                    new Step(point, sieve.search(Goal.of(Target.lambda(lambda(point)), problem))));
    if (!step.search.isFinished() && !sieve.open().contains(step.search)) {
      step.search.startNear(near.solution());
      sieve.solveOnPool(step.search);
      round.countPoints(1);
    }
    return step;
  }

  @Override
  public void endRound() {
    if (rounds == 1) {
      lambdaMax = sieve.lambdaMax();
    }
  }

  private double lambda(int point) {
    return lambdaMax * LambdaGrid.share(point);
  }

  private boolean isSafe(Step step) {
    return columns(step).size() <= SAFE_SHARE * mostColumns;
  }

  /** Whether the point has too many columns, or the path has nothing left to explain after it. */
  private boolean isEnd(Step step) {
    return columns(step).size() > mostColumns
        || step.point == LAST_POINT
        || lambdaMax == 0
        || step.solution().residualNorm() <= StopRules.SATURATED * problem.emptyNorm();
  }

  private boolean isSettled() {
    return isEnd(furthest) && kept.search.isFinished() && furthest.search.isFinished();
  }

  boolean isProved() {
    return isSettled()
        && Stream.of(kept, furthest)
            .allMatch(step -> step.search.best().status() == Status.OPTIMAL);
  }

  boolean isFinished() {
    return isSettled() || rounds > problem.regression().settings().maxIterations();
  }

  /** The input's columns that a point uses for any label or class, ascending. */
  private List<Column> columns(Step step) {
    LabelLayout layout = problem.options().layout();
    Map<Long, Column> inputs = new TreeMap<>();
    for (Term term : step.solution().chosen()) {
      inputs.computeIfAbsent(layout.inputId(term.id()), term.column()::withId);
    }
    return List.copyOf(inputs.values());
  }

  /** Those of the point that it keeps. */
  List<Column> columns() {
    return columns(kept);
  }

  /** Once it is finished. */
  HalfChoice choice(int subsample) {
    Answer answer = kept.search.best();
    return new HalfChoice(
        subsample,
        isProved() ? Status.OPTIMAL : Status.NOT_CONVERGED,
        lambda(kept.point),
        answer.certificate().relativeGap(),
        columns().stream().mapToLong(Column::id).toArray(),
        new long[0],
        new double[0]);
  }

  void close() {
    run.close();
  }
}

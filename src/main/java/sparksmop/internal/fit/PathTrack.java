package sparksmop.internal.fit;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.path.PathSieve;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;

/** One fit on its way down a path: that on all rows, or a fold's. */
final class PathTrack implements AutoCloseable {
  /** A point that is done, with its residual on every row. A fold needs no result. */
  record Step(Status status, double[] residual, @Nullable FitResult result) {}

  private final Run run;
  private final boolean isFold;
  private final boolean refit;
  private final Sieve sieve;
  private final @Nullable SignConstraints signs;
  private final Deque<Step> steps = new ArrayDeque<>();

  /** The search whose scan finds the empty model's lambda and the first columns. */
  private final Search opening;

  private @Nullable PathSieve path;
  private IntFunction<Target> targets = point -> Target.lambda(Double.MAX_VALUE);
  private int done;
  private int end;
  private boolean outOfReach;

  /** Starts after so many points, of which the run's warm start is then the last. */
  PathTrack(Run run, boolean isFold, boolean refit, int done) {
    this.run = run;
    this.isFold = isFold;
    this.refit = refit;
    this.done = done;
    sieve = run.sieve(true);
    signs = run.signConstraints();
    opening = sieve.search(new Goal.Penalised(Double.MAX_VALUE));
  }

  ScaledProblem problem() {
    return run.design();
  }

  /** The empty model's lambda, after the opening round. */
  double lambdaMax() {
    return signs == null
        ? sieve.lambdaMax()
        : signs.solve(Target.lambda(Double.MAX_VALUE), best -> {}).result().lambdaMax();
  }

  /** Ends the opening round, and says which points to solve. */
  void follow(IntFunction<Target> points, int mostChosen) {
    targets = points;
    Point front =
        done > 0 && !sieve.start().chosen().isEmpty()
            ? sieve.start()
            : Point.zero(sieve.lambdaMax(), sieve.pool());
    path = new PathSieve(sieve, front, done, !isFold, mostChosen);
  }

  /** The first step of a round, towards the points before the given one. Safe on any thread. */
  void solveOnPool(int before) {
    end = before;
    if (path == null) {
      sieve.solveOnPool(opening);
    } else if (signs == null && !outOfReach) {
      path.solveOnPool(point -> run.goal(targets.apply(point)), end);
    }
  }

  /** The second step, on the calling thread: the scan that this round needs, if any. */
  @Nullable ScanRequest request() {
    if (path == null) {
      return sieve.request(List.of(opening));
    }
    if (signs != null && !outOfReach && done < end) {
      solveWithSigns(signs, targets.apply(done));
    }
    return signs != null || outOfReach ? null : path.request();
  }

  /** Whether the driver holds every column, so that a scan would find nothing. */
  boolean holdsEveryColumn() {
    return sieve.pool().isComplete();
  }

  /** The third step. Safe on any thread. */
  void judge(@Nullable ScanResult scan) {
    if (path == null) {
      sieve.judge(List.of(opening), Objects.requireNonNull(scan));
      return;
    }
    if (scan != null) {
      path.judge(scan);
    }
    List<Answer> answers = outOfReach ? List.of() : path.takeAnswers();
    List<Model> models = answers.parallelStream().map(answer -> run.model(answer.point())).toList();
    if (!isFold) {
      // A result lists the columns nearest to entering, so it needs those that the scan brought.
      sieve.pool().correlate(answers.stream().map(one -> one.point().dual()).distinct().toList());
    }
    for (int i = 0; i < answers.size() && !outOfReach; i++) {
      Answer answer = answers.get(i);
      Model model = models.get(i);
      FitResult result = isFold ? null : run.fitted(sieve, answer, model, refit).result();
      add(new Step(result == null ? answer.status() : result.status(), model.residual(), result));
    }
  }

  /** Tells the user's listener of the last scan. */
  void reportPass() {
    Answer latest = path == null ? opening.latest() : path.latest();
    if (latest != null && signs == null) {
      run.record(sieve, latest);
    }
  }

  /** Such a point takes several solves with scans of their own, so it cannot share a round's. */
  private void solveWithSigns(SignConstraints constraints, Target target) {
    Fitted fitted = constraints.solve(run.resolve(target), best -> {});
    if (!isFold
        && target.kind() == Target.Kind.LAMBDA
        && fitted.result().status() == Status.OPTIMAL) {
      fitted = constraints.solve(Target.rho(fitted.result().residualNorm()), best -> {});
    }
    FitResult result = fitted.result();
    add(new Step(result.status(), fitted.residual(), result));
  }

  /** The penalised columns that a result uses. The intercepts of stacked labels are none. */
  long[] penalisedIds(FitResult result) {
    long[] free = problem().freeColumns().stream().mapToLong(Column::id).sorted().toArray();
    return Arrays.stream(result.coefficients().indices())
        .filter(id -> id < problem().columns() && Arrays.binarySearch(free, id) < 0)
        .toArray();
  }

  private void add(Step step) {
    steps.add(step);
    done++;
    outOfReach = step.status() == Status.INFEASIBLE;
  }

  /** Whether {@link #next} is known: the point is done, or lies beyond one that is out of reach. */
  boolean hasNext() {
    return !steps.isEmpty() || outOfReach;
  }

  /** Takes the next point; null if it is not done. */
  @Nullable Step next() {
    return steps.poll();
  }

  boolean isOutOfReach() {
    return outOfReach;
  }

  /** The largest cosine between a dual vector and any column, for one pass. */
  double largestCosine(double[] dual) {
    if (signs != null) {
      // The pool's columns have every unpenalised one projected out, even those held at 0.
      return problem().largestCosine(dual, true, new long[0]);
    }
    Pool pool = sieve.pool();
    double held = Vectors.max(pool.cosines(new Dual(dual)));
    if (pool.isComplete()) {
      return held;
    }
    boolean nonNegative = pool.gauge().scoring().nonNegative();
    return Math.max(held, problem().largestCosine(dual, nonNegative, pool.known()));
  }

  @Override
  public void close() {
    run.close();
  }
}

package sparksmop.internal.fit.path;

import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Model;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.path.PathSieve;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.sieve.Sieve;

/** A path with one sieve, which solves a stretch of points in each round. */
final class SievedPath extends PathTrack {
  private final Sieve sieve;
  private final PathSieve path;
  private final IntFunction<Target> targets;
  private final boolean isFold;

  /**
   * Goes on with the sieve that found the empty model. After some points, its warm start is the
   * last.
   *
   * @param mostChosen no point is started after one with more coefficients
   */
  SievedPath(
      Run run, Sieve sieve, IntFunction<Target> targets, int done, boolean isFold, int mostChosen) {
    super(run, done);
    this.sieve = sieve;
    this.targets = targets;
    this.isFold = isFold;
    boolean resumes = done > 0 && !sieve.start().chosen().isEmpty();
    Point front = resumes ? sieve.start() : Point.zero(sieve.lambdaMax(), sieve.pool());
    path = new PathSieve(sieve, front, done, !isFold, mostChosen);
  }

  @Override
  public Sieve sieve() {
    return sieve;
  }

  @Override
  public void solveOnPool() {
    path.solveOnPool(point -> run().goal(targets.apply(point)), end());
  }

  @Override
  public @Nullable ScanRequest request() {
    return path.request();
  }

  @Override
  public void judge(@Nullable ScanResult scan) {
    if (scan != null) {
      path.judge(scan);
    }
    List<Answer> answers = path.takeAnswers();
    List<Model> models =
        answers.parallelStream().map(answer -> run().model(answer.point())).toList();
    if (!isFold) {
      // A result lists the columns nearest to entering, so it needs those that the scan brought.
      sieve.pool().correlate(answers.stream().map(one -> one.point().dual()).distinct().toList());
    }
    for (int i = 0; i < answers.size() && !isOutOfReach(); i++) {
      Answer answer = answers.get(i);
      Model model = models.get(i);
      FitResult result = isFold ? null : run().fitted(sieve, answer, model, true).result();
      add(new Step(result == null ? answer.status() : result.status(), model.residual(), result));
    }
  }

  @Override
  public void endRound() {
    Answer latest = path.latest();
    if (latest != null && !isFold) {
      run().record(sieve, latest);
    }
  }

  @Override
  double largestCosine(double[] dual) {
    Pool pool = sieve.pool();
    double held = new Dual(dual).largestCosine(pool);
    if (pool.isComplete()) {
      return held;
    }
    boolean nonNegative = pool.gauge().scoring().nonNegative();
    return Math.max(held, problem().largestCosine(dual, nonNegative, pool.known()));
  }
}

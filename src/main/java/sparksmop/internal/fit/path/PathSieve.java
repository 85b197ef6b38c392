package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.fit.solve.Model;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;

/**
 * Takes one sieve down a path. Each round solves a stretch of points on the pool, each from the
 * point before it, and one scan checks them all. That scan also brings the columns that the next
 * stretch will need.
 */
final class PathSieve extends PathTrack {
  private static final int SHORTEST_STRETCH = 4;

  /** The most entries that the residuals of one scan may have in all. */
  private static final int SCANNED_ENTRIES = 1 << 21;

  /** Lambda falls by at most this factor between scans, beyond which the pool lacks too much. */
  private static final double REACH = 2;

  /**
   * A column that the pool lacks has the rest of its stretch solved twice. So scans bring this many
   * times the columns that the next stretch should choose.
   */
  private static final double SURPLUS = 1.5;

  /** They also bring so many spare columns, with at most so many entries in all. */
  private static final int SPARE_COLUMNS = 800;

  private static final int SPARE_ENTRIES = 1 << 23;

  /** Genotypes are cheap to hold and dear to scan twice, so up to one in so many is brought. */
  private static final int SPARE_SHARE = 16;

  /**
   * The next stretch is expected to multiply the chosen columns as the last did, up to this factor.
   */
  private static final double MOST_GROWTH = 3;

  private final Sieve sieve;
  private final ScaledProblem problem;

  /** A stretch ends at a point with more coefficients than this. */
  private final long mostChosen;

  /** The searches for the points that follow those done, in order. */
  private final List<Search> searches = new ArrayList<>();

  /** The furthest point solved so far, proved or not. */
  private Point front;

  private int stretch = Sieve.MOST_SEARCHES;
  private int end;

  /** What the last scan showed of the last point in it. */
  private @Nullable Answer latest;

  /** Takes over the sieve that found the empty model. A resumed path starts at its warm start. */
  PathSieve(Run run, Course course, int maxNonZeros) {
    super(run, course);
    sieve = run.sieve();
    problem = run.problem();
    mostChosen = run.isFold() ? Long.MAX_VALUE : (long) maxNonZeros * problem.space().labels();
    boolean resumes = done() > 0 && !sieve.start().chosen().isEmpty();
    front = resumes ? sieve.start() : Point.zero(sieve.lambdaMax(), sieve.pool());
    sieve.passOverCopies();
  }

  @Override
  boolean prepareRound(int end) {
    this.end = end;
    return true;
  }

  @Override
  public Sieve sieve() {
    return sieve;
  }

  /** Solves the unproved points again, and then further ones. */
  @Override
  void solveStretch(RoundProgress round) {
    List<Search> unproved = searches.stream().filter(search -> !search.isFinished()).toList();
    unproved.stream()
        .filter(Search::isMetOnPool)
        .forEach(search -> search.startNear(search.point()));
    sieve.beginRound(front, unproved);
    round.countPoints(unproved.size());
    Point before = front;
    front = searches.isEmpty() ? front : searches.get(searches.size() - 1).point();
    while (done() + searches.size() < end && mayGoOn(before)) {
      Search search = sieve.search(goal(done() + searches.size()));
      search.startNear(front);
      sieve.solveOnPool(search);
      round.countPoints(1);
      searches.add(search);
      front = search.point();
    }
    double growth = (front.chosen().size() + 1.0) / (before.chosen().size() + 1);
    int spare = Math.min(SPARE_COLUMNS, SPARE_ENTRIES / problem.rows());
    if (sieve.pool().matrix().isMostlyCoded()) {
      spare = (int) Math.max(spare, Math.min(problem.columns() / SPARE_SHARE, problem.rows() / 4));
    }
    sieve.expect(spare + (int) (SURPLUS * front.chosen().size() * Math.min(MOST_GROWTH, growth)));
  }

  /** Whether the stretch that began after this point should take one more. */
  private boolean mayGoOn(Point before) {
    List<Search> open = sieve.open();
    return open.isEmpty()
        || (open.size() < Math.min(stretch, SCANNED_ENTRIES / problem.rows())
            && open.stream().allMatch(Search::isMetOnPool)
            && front.lambda() > (sieve.pool().isComplete() ? 0 : before.lambda() / REACH)
            && front.chosen().size() <= mostChosen
            && !problem.budget().expired());
  }

  @Override
  public void afterScan() {
    List<Search> open = sieve.open();
    if (!open.isEmpty()) {
      latest = open.get(open.size() - 1).latest();
      // Every point after an unproved one is solved twice, so a stretch shrinks to what was proved.
      int proved = (int) open.stream().takeWhile(Search::isFinished).count();
      int next = proved == open.size() ? stretch * 3 / 2 : (stretch + proved + 1) / 2;
      stretch = Math.max(SHORTEST_STRETCH, Math.min(Sieve.MOST_SEARCHES, next));
    }
    List<Answer> answers = takeAnswers();
    List<Model> models =
        answers.parallelStream().map(answer -> Model.of(problem, answer.point())).toList();
    if (!run.isFold()) {
      // A result lists the columns nearest to entering, so it needs those that the scan brought.
      sieve.pool().correlate(answers.stream().map(one -> one.point().dual()).distinct().toList());
    }
    for (int i = 0; i < answers.size() && !isOutOfReach(); i++) {
      Answer answer = answers.get(i);
      Model model = models.get(i);
      FitResult result = run.isFold() ? null : run.result(answer, model, true);
      add(
          result == null ? answer.status() : result.status(),
          model,
          answer.point().lambda(),
          result);
    }
  }

  /** The answers that have become final, in order. */
  private List<Answer> takeAnswers() {
    List<Answer> answers = new ArrayList<>();
    while (!searches.isEmpty() && searches.get(0).isFinished()) {
      Search search = searches.remove(0);
      Answer answer = search.best();
      if (restates(search.goal())) {
        Point point = search.latest().point();
        double rho = Math.max(Double.MIN_NORMAL, point.residualNorm() + point.residualRounding());
        answer = search.restated(new Goal.Constrained(rho, rho));
        if (answer.status() != Status.OPTIMAL && search.best().status() == Status.OPTIMAL) {
          // The penalised gap is relative to a larger objective, so it can be the looser proof.
          searches.add(0, sieve.search(answer.goal()));
          searches.get(0).startNear(point);
          break;
        }
      }
      answers.add(answer);
    }
    return answers;
  }

  @Override
  public void endRound() {
    if (latest != null) {
      run.record(latest);
    }
  }

  @Override
  double largestCosine(double[] dual) {
    Pool pool = sieve.pool();
    double held = new Dual(dual).largestCosine(pool);
    return pool.isComplete() ? held : Math.max(held, problem.largestCosine(dual, pool.known()));
  }
}

package sparksmop.internal.solver.path;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;

/**
 * Takes one sieve down a list of goals, a stretch of them to each scan. Each goal starts from the
 * point before it, and a scan's candidates are the columns that the next stretch will need.
 *
 * <p>A round is {@link #solveOnPool}, {@link #request} and {@link #judge}. Between the last two the
 * caller scans, for several sieves at once.
 */
public final class PathSieve {
  /** The most goals in one scan: as many residuals as the scan's kernels take at once. */
  public static final int LONGEST_STRETCH = 24;

  private static final int SHORTEST_STRETCH = 4;

  /** The most entries of the residuals that go into one scan. */
  private static final int SCANNED_ENTRIES = 1 << 21;

  /** Lambda falls by at most this factor between scans, beyond which the pool lacks too much. */
  private static final double REACH = 2;

  /**
   * A column that the pool lacks has the rest of its stretch solved twice. So scans bring this many
   * times the columns that the next stretch should choose, and some spare ones unless they are
   * long.
   */
  private static final double SURPLUS = 1.5;

  private static final int SPARE_COLUMNS = 800;
  private static final int SPARE_ENTRIES = 1 << 23;

  /**
   * The next stretch is expected to multiply the chosen columns as the last did, up to this factor.
   */
  private static final double MOST_GROWTH = 3;

  /**
   * After so many rounds, a goal may be held up by the rounding in a copy's score, so they come.
   */
  private static final int ROUNDS_WITHOUT_COPIES = 3;

  private final Sieve sieve;
  private final boolean asConstrained;
  private final int mostChosen;

  /** The searches whose answers have not been taken, in order. */
  private final List<Search> searches = new ArrayList<>();

  private List<Search> open = List.of();
  private Point front;
  private int stretch = LONGEST_STRETCH;
  private int started;
  private @Nullable Answer latest;

  /**
   * Goes on from a point, which is that of so many goals.
   *
   * @param asConstrained whether a point at a given lambda is to be proved for its own rho
   * @param mostChosen no goal is started after a point with more columns
   */
  public PathSieve(Sieve sieve, Point front, int done, boolean asConstrained, int mostChosen) {
    this.sieve = sieve;
    this.front = front;
    this.asConstrained = asConstrained;
    this.mostChosen = mostChosen;
    started = done;
  }

  /** Solves the unproved goals again, and starts further ones before the given end. Never scans. */
  public void solveOnPool(IntFunction<Goal> goals, int end) {
    Pool pool = sieve.pool();
    open = new ArrayList<>(searches.stream().filter(search -> !search.isFinished()).toList());
    sieve.thinPool(front, open);
    double lowest = pool.isComplete() ? 0 : front.lambda() / REACH;
    for (Search search : open) {
      if (search.isMetOnPool()) {
        search.startNear(search.point());
      }
      sieve.solveOnPool(search);
    }
    int room = Math.min(stretch, Math.max(1, SCANNED_ENTRIES / pool.problem().rows()));
    while (started < end && open.size() < room && mayGoOn(lowest)) {
      Search search = sieve.search(goals.apply(started++));
      search.startNear(last());
      sieve.solveOnPool(search);
      searches.add(search);
      open.add(search);
    }
    double growth = (last().chosen().size() + 1.0) / (front.chosen().size() + 1);
    front = last();
    int spare = Math.min(SPARE_COLUMNS, SPARE_ENTRIES / pool.problem().rows());
    sieve.expect(spare + (int) (SURPLUS * front.chosen().size() * Math.min(MOST_GROWTH, growth)));
  }

  private Point last() {
    return searches.isEmpty() ? front : searches.get(searches.size() - 1).point();
  }

  private boolean mayGoOn(double lowestLambda) {
    if (open.isEmpty()) {
      return true;
    }
    return open.stream().allMatch(Search::isMetOnPool)
        && last().lambda() > lowestLambda
        && last().chosen().size() <= mostChosen
        && !sieve.pool().problem().budget().expired();
  }

  /**
   * The scan that checks this round; null if it needs none. May scan to prove a rho out of reach.
   */
  public @Nullable ScanRequest request() {
    open.forEach(sieve::testFeasibility);
    open = open.stream().filter(search -> !search.isFinished()).toList();
    if (open.isEmpty()) {
      return null;
    }
    ScanRequest request = sieve.request(open);
    boolean passOverCopies =
        request.distinct()
            && !sieve.pool().isComplete()
            && open.get(0).rounds() <= ROUNDS_WITHOUT_COPIES;
    return passOverCopies ? request.without(sieve.pool().heldCopies()) : request;
  }

  public void judge(ScanResult result) {
    sieve.judge(open, result);
    latest = open.get(open.size() - 1).latest();
    int proved = (int) open.stream().takeWhile(Search::isFinished).count();
    // Every point after an unproved one is solved twice, so a stretch shrinks to what was right.
    stretch =
        Math.max(
            SHORTEST_STRETCH,
            Math.min(
                LONGEST_STRETCH,
                proved == open.size() ? stretch * 3 / 2 : (stretch + proved + 1) / 2));
  }

  /** What the last scan showed of the last point in it; null before the first. */
  public @Nullable Answer latest() {
    return latest;
  }

  /** The answers that have become final since the last call, in the goals' order. */
  public List<Answer> takeAnswers() {
    List<Answer> answers = new ArrayList<>();
    while (!searches.isEmpty() && searches.get(0).isFinished()) {
      Search search = searches.remove(0);
      Answer answer = search.best();
      if (asConstrained && search.goal() instanceof Goal.Penalised) {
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
}

package sparksmop.internal.solver.sieve;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import sparksmop.Status;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Goal;

/** Solves for several goals, a stretch of them to each scan. */
public final class StretchedPath {
  /** The most entries of the residuals that go into one scan. */
  private static final int BATCH_ENTRIES = 1 << 23;

  /** A path is solved in about so many stretches, of at least so many points. */
  private static final int STRETCHES = 6;

  private static final int SHORTEST_STRETCH = 8;

  private StretchedPath() {}

  /**
   * Solves for goals of falling rho, up to the first that is out of reach. The last goes first, as
   * it tells where the path ends. The others follow upwards, a stretch to each scan, whose
   * candidates are then the columns that the next stretch needs.
   */
  public static List<Answer> solve(Sieve sieve, List<Goal> goals, Consumer<Answer> afterScan) {
    Answer end =
        sieve.solve(goals.get(goals.size() - 1), search -> afterScan.accept(search.latest()));
    boolean cutShort = end.status() == Status.INFEASIBLE;
    List<Search> path =
        goals.stream()
            .limit(goals.size() - 1L)
            .takeWhile(goal -> !cutShort || goal.longestResidual() >= end.point().residualNorm())
            .map(sieve::search)
            .toList();
    int stretch = Math.max(SHORTEST_STRETCH, path.size() / STRETCHES + 1);
    int mostOpen = Math.max(1, BATCH_ENTRIES / sieve.pool().problem().rows());
    List<Search> open = new ArrayList<>();
    Point front = cutShort ? sieve.start() : end.point();
    int waiting = path.size();
    while (waiting > 0 || !open.isEmpty()) {
      open.forEach(sieve::advance);
      sieve.thinPool(front, open, waiting == 0);
      for (int i = 0; i < stretch && waiting > 0 && open.size() < mostOpen; i++) {
        Search search = path.get(--waiting);
        search.startNear(front);
        sieve.advance(search);
        open.add(search);
        front = search.point();
      }
      sieve.check(open);
      afterScan.accept(open.get(open.size() - 1).latest());
      open.removeIf(Search::isFinished);
    }
    List<Answer> answers = new ArrayList<>(path.stream().map(Search::best).toList());
    answers.add(new Answer(end.status(), goals.get(path.size()), end.point(), end.certificate()));
    return answers;
  }
}

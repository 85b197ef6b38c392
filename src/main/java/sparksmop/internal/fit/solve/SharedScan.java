package sparksmop.internal.fit.solve;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * One round of several fits, such as those of labels and folds. They share the driver's cores, and
 * one pass over the matrix.
 */
public final class SharedScan {
  private final List<? extends Track> tracks;
  private final Map<Track, ScanResult> results = new HashMap<>();
  private final Map<Track, InvalidInputException> outOfMemory = new ConcurrentHashMap<>();

  private SharedScan(List<? extends Track> tracks) {
    this.tracks = tracks;
  }

  /** Runs a round. Returns the refusal of each fit that outgrew its memory, and so left it. */
  public static Map<Track, InvalidInputException> round(List<? extends Track> tracks) {
    SharedScan round = new SharedScan(tracks);
    Parallel.sideBySide(tracks, round.guarded(Track::solveOnPool));
    round.scan();
    Parallel.sideBySide(tracks, round.guarded(round::judge));
    tracks.forEach(round.guarded(track -> track.sieve().fetchMissing()));
    tracks.forEach(round.guarded(Track::endRound));
    return round.outOfMemory;
  }

  /** Runs rounds until every solve is finished. */
  public static void finish(List<Solve> solves, Runnable afterRound) {
    List<Solve> open = solves;
    while (!open.isEmpty()) {
      Collection<InvalidInputException> refusals = round(open).values();
      if (!refusals.isEmpty()) {
        throw refusals.iterator().next();
      }
      afterRound.run();
      open = open.stream().filter(solve -> !solve.isFinished()).toList();
    }
  }

  private void scan() {
    List<Track> scanning = new ArrayList<>();
    List<ScanRequest> requests = new ArrayList<>();
    tracks.forEach(
        guarded(
            track -> {
              ScanRequest request = track.sieve().request();
              if (request != null && track.sieve().pool().isComplete()) {
                results.put(track, ScanResult.empty(request));
              } else if (request != null) {
                scanning.add(track);
                requests.add(request);
              }
            }));
    if (!requests.isEmpty()) {
      List<ScaledProblem> problems =
          scanning.stream().map(track -> track.sieve().pool().problem()).toList();
      Iterator<ScanResult> found = ScaledProblem.scanTogether(problems, requests).iterator();
      scanning.forEach(track -> results.put(track, found.next()));
    }
  }

  private void judge(Track track) {
    if (results.containsKey(track)) {
      track.sieve().judge(results.get(track));
    }
    track.afterScan();
  }

  /** A step that a fit skips once it has outgrown its memory. */
  private Consumer<Track> guarded(Consumer<Track> step) {
    return track -> {
      try {
        if (!outOfMemory.containsKey(track)) {
          step.accept(track);
        }
      } catch (InvalidInputException refusal) {
        if (!Budget.isTooLarge(refusal)) {
          throw refusal;
        }
        outOfMemory.put(track, refusal);
      }
    };
  }
}

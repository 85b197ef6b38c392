package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.ColumnSource.Scanner;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;

/**
 * Lets independent fits on one source share every pass. Each runs on a thread of its own and waits
 * at its scan. Once all that have not finished are waiting, the calling thread scans for them
 * together.
 */
public final class SharedScans {
  private final ColumnSource source;
  private final int fits;

  /** What the fits ask of the calling thread, which alone touches the fields below. */
  private final BlockingQueue<Runnable> inbox = new LinkedBlockingQueue<>();

  private final List<Waiting> waiting = new ArrayList<>();
  private int running;

  private record Waiting(
      List<Scanner> scanners,
      List<ScanRequest> requests,
      CompletableFuture<List<ScanResult>> results) {}

  public SharedScans(ColumnSource source, int fits) {
    this.source = source;
    this.fits = fits;
  }

  int fits() {
    return fits;
  }

  /**
   * Runs every fit, and throws what the first to fail threw.
   *
   * @param beforeScan runs on the calling thread while no fit does
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The inbox takes each outcome.
  public <T> List<T> run(IntFunction<T> fit, Runnable beforeScan) {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      running = fits;
      List<CompletableFuture<T>> outcomes =
          IntStream.range(0, fits)
              .mapToObj(i -> CompletableFuture.supplyAsync(() -> fit.apply(i), threads))
              .toList();
      outcomes.forEach(
          outcome -> outcome.whenComplete((result, failure) -> inbox.add(() -> finish(outcome))));
      while (running > 0) {
        inbox.take().run();
        if (running > 0 && waiting.size() == running) {
          beforeScan.run();
          scanForAll();
        }
      }
      return outcomes.stream().map(SharedScans::await).toList();
    } catch (InterruptedException e) {
      throw cancelled();
    } finally {
      threads.shutdownNow();
    }
  }

  /** Has the calling thread do something for a fit, such as telling a listener. */
  public void onCallingThread(Runnable action) {
    inbox.add(action);
  }

  /** For a fit's thread: waits for the next shared pass. */
  List<ScanResult> scan(List<Scanner> scanners, List<ScanRequest> requests) {
    Waiting turn = new Waiting(scanners, requests, new CompletableFuture<>());
    inbox.add(() -> waiting.add(turn));
    return await(turn.results);
  }

  private void finish(CompletableFuture<?> outcome) {
    await(outcome);
    running--;
  }

  private void scanForAll() {
    List<ScanResult> results =
        source.scanTogether(
            waiting.stream().flatMap(turn -> turn.scanners.stream()).toList(),
            waiting.stream().flatMap(turn -> turn.requests.stream()).toList());
    int from = 0;
    for (Waiting turn : waiting) {
      turn.results.complete(results.subList(from, from + turn.requests.size()));
      from += turn.requests.size();
    }
    waiting.clear();
  }

  private static <T> T await(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      throw cancelled();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  private static CancellationException cancelled() {
    Thread.currentThread().interrupt();
    return new CancellationException("the solve was interrupted");
  }
}

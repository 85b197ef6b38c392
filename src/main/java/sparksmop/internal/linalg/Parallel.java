package sparksmop.internal.linalg;

import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Shares the driver's long loops among its cores, which are idle between scans. */
public final class Parallel {
  /** Multiply-adds that take several times as long as waking a thread. */
  private static final int WORTHWHILE = 1 << 19;

  /** Work is cut into up to so many WORTHWHILE parts, and into more only if each is LONG. */
  private static final int FEW_PARTS = 8;

  private static final int COLUMNS_A_PART = 512;

  private static final int LONG = 1 << 24;

  /** Fixed, so that the order of a sum, and so its rounding, does not depend on the machine. */
  private static final int MOST_PARTS = 128;

  private static final ForkJoinPool JOBS = new ForkJoinPool();

  private Parallel() {}

  /** How many parts this many multiply-adds are worth: a power of two, to divide evenly. */
  public static int parts(long work) {
    return Integer.highestOneBit(
        (int)
            Math.max(
                Math.min(FEW_PARTS, 1 + work / WORTHWHILE), Math.min(MOST_PARTS, work / LONG)));
  }

  /** The same where each part fills a vector of so many rows, and so must have many columns. */
  public static int partsOfSum(long work, int rows) {
    long most = Math.max(FEW_PARTS, work / Math.max(1, rows) / COLUMNS_A_PART);
    return Math.min(parts(work), Integer.highestOneBit((int) most));
  }

  /** The sum of the parts' vectors, added in a fixed order. */
  public static double[] sum(int parts, IntFunction<double[]> part) {
    double[][] sums = new double[parts][];
    forEach(parts, index -> sums[index] = part.apply(index));
    for (int index = 1; index < parts; index++) {
      Vectors.add(1, sums[index], sums[0]);
    }
    return sums[0];
  }

  /** Does independent items of so many multiply-adds each, on several cores if that pays. */
  public static void forRange(int items, long work, IntConsumer item) {
    int parts = Math.max(1, Math.min(items, parts(items * work)));
    forEach(
        parts,
        part -> {
          for (int i = part; i < items; i += parts) {
            item.accept(i);
          }
        });
  }

  /**
   * Does long jobs side by side, and waits for all, even if one fails. They run in their own pool,
   * since the common one has a thread fewer than there are cores. A thread that has no job left
   * takes parts of the others' loops.
   */
  public static <T> void sideBySide(List<? extends T> jobs, Consumer<T> work) {
    if (jobs.size() < 2) {
      jobs.forEach(work);
      return;
    }
    List<ForkJoinTask<?>> tasks =
        jobs.stream()
            .<ForkJoinTask<?>>map(job -> ForkJoinTask.adapt(() -> work.accept(job)))
            .toList();
    ForkJoinTask<?> all =
        JOBS.submit(() -> tasks.parallelStream().forEach(ForkJoinTask::quietlyInvoke));
    try {
      all.get();
    } catch (InterruptedException interrupted) {
      // The jobs watch this thread's flag, which any further waiting for them would clear.
      Thread.currentThread().interrupt();
      while (!all.isDone()) {
        Thread.onSpinWait();
      }
    } catch (ExecutionException failed) {
      throw new IllegalStateException(failed);
    }
    tasks.forEach(ForkJoinTask::join);
  }

  public static void forEach(int parts, IntConsumer part) {
    if (parts > 1) {
      IntStream.range(0, parts).parallel().forEach(part);
    } else {
      part.accept(0);
    }
  }
}

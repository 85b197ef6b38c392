package sparksmop.internal.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.VoidFunction;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BroadcastBlockId;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.SourceContract;
import sparksmop.internal.matrix.TestMatrix;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.internal.spark.wire.SerializedValue;
import sparksmop.testing.TestSpark;

/** How a source behaves in someone else's session: names, cancelling, and what it leaves. */
@SuppressWarnings("serial") // Local tasks reach this class's static members.
class LifecycleTest {
  private static final TestMatrix MATRIX = TestMatrix.mixed(12, 6, 1);
  static final List<String> seenByTasks = new CopyOnWriteArrayList<>();

  static final JavaSparkContext context = TestSpark.context();
  private final Set<Integer> cachedBefore = new HashSet<>(context.getPersistentRDDs().keySet());

  @AfterEach
  void nothingIsLeft() {
    context.clearJobGroup();
    context.clearJobTags();
    assertTrue(cachedBefore.containsAll(context.getPersistentRDDs().keySet()));
    await(() -> parcels().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void anInterruptStopsTheScanAndCloseStillReleasesEverything(int degree) {
    try (ColumnSource source = open(degree, block -> {})) {
      Scaling scaling = new Scaling(Scaling.Spread.NORM, MATRIX.weights(), null);
      ColumnSource.Scanner leftOpen = source.scanner(scaling);
      assertFalse(leftOpen.scan(SourceContract.best(MATRIX.b(), 1)).candidates().isEmpty());
      assertEquals(2, parcels().size());
      Thread.currentThread().interrupt();
      assertThrows(CancellationException.class, source::checkCancelled);
    }
    assertTrue(Thread.interrupted());
  }

  @Test
  void jobsAreNamedInTheCallersGroupAndTheCallersNameComesBack() {
    context.setJobGroup("nightly", "the caller's words");
    seenByTasks.clear();
    open(
            0,
            block -> {
              seenByTasks.add(TaskContext.get().getLocalProperty("spark.jobGroup.id"));
              seenByTasks.add(TaskContext.get().getLocalProperty("spark.job.description"));
            })
        .close();
    assertEquals(List.of("nightly", "SMOP: read the rows"), seenByTasks);
    assertEquals("the caller's words", context.getLocalProperty("spark.job.description"));
  }

  @Test
  void cancellingTheJobGroupEndsTheLoad() {
    context.setJobGroup("doomed", "to be cancelled");
    assertThrows(
        CancellationException.class,
        () ->
            open(
                0,
                block -> {
                  context.cancelJobGroup("doomed");
                  await(TaskContext.get()::isInterrupted);
                }));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCancelBetweenTwoJobsStopsTheSourceAndItsCollectedCopy(boolean byTag) {
    if (byTag) {
      context.addJobTag("doomed");
    } else {
      context.setJobGroup("doomed", "to be cancelled");
    }
    try (ColumnSource source = open(0, block -> {})) {
      ColumnSource collected = source.collectedIfSmall();
      context.cancelJobGroup("another");
      SourceContract.scan(source, SourceContract.best(MATRIX.b(), 1));
      context.cancelJobGroup("doomed");
      context.cancelJobsWithTag("doomed");
      assertThrows(
          CancellationException.class,
          () -> SourceContract.scan(source, SourceContract.best(MATRIX.b(), 1)));
      assertThrows(CancellationException.class, collected::checkCancelled);
    }
    try (ColumnSource next = open(0, block -> {})) {
      assertEquals(1, next.fetch(new long[] {0}).size(), "the group is usable again");
    }
  }

  /** Each watch for a cancel holds one of the four threads that deliver every task's result. */
  @Test
  void manySolvesInOneGroupLeaveSparkRoomToWorkAndNoJobBehind() throws TimeoutException {
    context.setJobGroup("crowded", "five at once");
    List<ColumnSource> sources = Stream.generate(() -> open(0, block -> {})).limit(5).toList();
    sources.subList(0, 4).forEach(ColumnSource::close);
    try (ColumnSource last = sources.get(4)) {
      last.fetch(new long[] {0});
      context.cancelJobGroup("crowded");
      assertThrows(CancellationException.class, () -> last.fetch(new long[] {0}));
    }
    context.sc().listenerBus().waitUntilEmpty(60_000);
    await(() -> context.statusTracker().getActiveJobIds().length == 0);
  }

  @Test
  void aTasksRefusalReachesTheCallerUnwrapped() {
    VoidFunction<RowBlock> refuse =
        block -> {
          throw new InvalidInputException("line 3 is bad");
        };
    SourceContract.assertRefused("line 3 is bad", () -> open(0, refuse));
    SourceContract.assertRefused(
        "line 3 is bad",
        () ->
            SparkFailures.unwrapping(
                () -> {
                  context.parallelize(MATRIX.blocks(12), 1).foreach(refuse);
                  return 0;
                }));
  }

  private ColumnSource open(int degree, VoidFunction<RowBlock> onRead) {
    Rows rows =
        new Rows(
            context
                .parallelize(MATRIX.blocks(12), 1)
                .map(
                    block -> {
                      onRead.call(block);
                      return block;
                    }),
            true);
    return SparkSources.open(rows, new Layout(null, degree, false));
  }

  /** The broadcasts of this package that the block manager holds. */
  private static List<BlockId> parcels() {
    var manager = SparkEnv.get().blockManager();
    List<BlockId> parcels = new ArrayList<>();
    var ids =
        manager
            .getMatchingBlockIds(
                id -> id instanceof BroadcastBlockId whole && whole.field().isEmpty())
            .iterator();
    while (ids.hasNext()) {
      BlockId id = ids.next();
      var values = manager.memoryStore().getValues(id);
      if (values.isDefined() && values.get().next() instanceof SerializedValue) {
        parcels.add(id);
      }
    }
    return parcels;
  }

  /** Spark releases blocks and kills tasks in the background. */
  static void await(BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
    while (!condition.getAsBoolean()) {
      assertTrue(System.nanoTime() < deadline, "it never happened");
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
    }
  }
}

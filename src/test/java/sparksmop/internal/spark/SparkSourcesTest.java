package sparksmop.internal.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.SourceContract;
import sparksmop.internal.matrix.TestMatrix;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.testing.TestSpark;

class SparkSourcesTest extends SourceContract {
  @Override
  protected ShapedSource open(List<RowBlock> blocks, Layout layout) {
    return open(blocks, layout, 3);
  }

  @Test
  void aPassHasATaskForEachCoreHoweverManyPartitions() {
    TestMatrix matrix = TestMatrix.mixed(10, 400, 5);
    ScanRequest request = best(matrix.b(), 1);
    try (ColumnSource local = LocalSources.open(matrix.blocks(4), PLAIN);
        ColumnSource spread = open(matrix.blocks(4), PLAIN, 20)) {
      assertEquals(
          List.of(2),
          tasksOfJobs(() -> assertEquals(ids(scan(local, request)), ids(scan(spread, request)))));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 10, 100, 300})
  void theTasksSharesSeldomLeaveColumnsToFetch(int tasks) {
    TestMatrix matrix = TestMatrix.mixed(10, 40, 5);
    Random random = new Random(tasks);
    int fetches = 0;
    try (StoredSource source = (StoredSource) open(matrix.blocks(4), PLAIN)) {
      int shipped = source.shipped(best(matrix.b(), 1000), tasks);
      assertTrue(shipped * tasks <= 4000);
      for (int pass = 0; pass < 200; pass++) {
        int[] held = new int[tasks];
        random.ints(750, 0, tasks).forEach(task -> held[task]++);
        fetches += Arrays.stream(held).anyMatch(winners -> winners > shipped) ? 1 : 0;
      }
    }
    assertTrue(fetches <= 20, fetches + " of 200 passes");
  }

  @Test
  void farMoreTasksThanWinnersSendOnlyNames() {
    TestMatrix matrix = TestMatrix.mixed(10, 40, 5);
    try (StoredSource source = (StoredSource) open(matrix.blocks(4), PLAIN)) {
      assertEquals(0, source.shipped(best(matrix.b(), 4), 20));
    }
  }

  /** The requests of the tall matrix are too large to travel with the task. */
  @ParameterizedTest
  @CsvSource({"30, 400, 0", "12000, 40, 0", "30, 8, 3"})
  void scansTogetherAreOneJobAndShareTheirColumns(int rows, int width, int degree) {
    TestMatrix matrix = TestMatrix.mixed(rows, width, 7);
    Layout layout = new Layout(null, degree, false);
    List<Scaling> scalings =
        Stream.of(Scaling.Spread.NORM, Scaling.Spread.ONE, Scaling.Spread.NORM)
            .map(spread -> new Scaling(spread, matrix.weights(), null))
            .toList();
    List<ScanRequest> requests =
        List.of(best(matrix.b(), 8), best(matrix.weights(), 20), best(matrix.b(), 5));
    List<ScanResult> results = new ArrayList<>();
    try (ColumnSource source = open(matrix.blocks(100), layout)) {
      List<ColumnSource.Scanner> scanners = scalings.stream().map(source::scanner).toList();
      int jobs = tasksOfJobs(() -> results.addAll(source.scanTogether(scanners, requests))).size();
      assertTrue(jobs == 1 || (jobs == 2 && degree == 0), jobs + " jobs");
    }
    try (ColumnSource local = LocalSources.open(matrix.blocks(100), layout)) {
      for (int k = 0; k < requests.size(); k++) {
        ScanResult alone = local.scanner(scalings.get(k)).scan(requests.get(k));
        List<Long> found = ids(results.get(k));
        assertArrayEquals(alone.largest(), results.get(k).largest(), 1e-9 * alone.largest()[0]);
        assertEquals(ids(alone).subList(0, found.size()), found);
        assertTrue(4 * found.size() >= 3 * requests.get(k).limit());
      }
    }
    assertSame(results.get(0).candidates().get(0), results.get(2).candidates().get(0));
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "2, 0"})
  void aSmallMatrixIsCollectedOnceAndThenNeedsNoJob(int degree, int jobsToCollect) {
    TestMatrix matrix = TestMatrix.mixed(10, 40, 5);
    ScanRequest request = best(matrix.b(), 1);
    try (ColumnSource source = open(matrix.blocks(4), new Layout(null, degree, false))) {
      List<Long> expected = ids(scan(source, request));
      assertEquals(jobsToCollect, tasksOfJobs(source::collectedIfSmall).size());
      assertEquals(
          List.of(),
          tasksOfJobs(() -> assertEquals(expected, ids(scan(source.collectedIfSmall(), request)))));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1000})
  void aMatrixAboveTheSettingStaysOnTheExecutors(int bytes) {
    List<RowBlock> blocks = TestMatrix.mixed(10, 400, 5).blocks(4);
    try (ColumnSource source =
        Setting.with("spark.smop.maxCollectedBytes", bytes, () -> open(blocks, PLAIN))) {
      assertSame(source, source.collectedIfSmall());
    }
  }

  @Test
  void fetchesMoreThanOneTaskMaySend() {
    TestMatrix matrix = TestMatrix.mixed(5000, 1000, 6);
    List<double[]> columns = matrix.columns(0);
    try (ColumnSource source = open(matrix.blocks(500), PLAIN, 1)) {
      for (Column column : source.fetch(LongStream.range(0, 1000).toArray())) {
        assertArrayEquals(columns.get((int) column.id()), TestMatrix.dense(column, 5000), 1e-300);
      }
    }
  }

  /** In the second matrix, two columns are too much for a job. */
  @ParameterizedTest
  @CsvSource({"1000, 1000", "80000, 16"})
  void bringsMoreColumnsThanOneJobMayReturn(int rows, int width) {
    TestMatrix matrix = TestMatrix.mixed(rows, width, 6);
    SparkConf live = TestSpark.session().sparkContext().conf();
    try (ColumnSource source = open(matrix.blocks(500), PLAIN)) {
      live.set("spark.driver.maxResultSize", "1m");
      List<Column> found = scan(source, best(matrix.b(), 1000)).candidates();
      assertTrue(found.stream().mapToLong(Column::bytes).sum() > 2 << 20);
    } finally {
      live.remove("spark.driver.maxResultSize");
    }
  }

  @Test
  void limitsAreSettingsThatRefusalsName() {
    List<RowBlock> blocks = TestMatrix.mixed(30, 8, 1).blocks(5);
    Layout stored = new Layout(null, 3, true);
    for (String limit : List.of("maxRows", "maxColumns", "maxExpansionBytes")) {
      String key = "spark.smop." + limit;
      assertRefused("raise " + key, () -> Setting.with(key, 29, () -> open(blocks, stored)));
    }
    assertRefused("spark.smop.partitions must be", () -> open(blocks, PLAIN, 0));
  }

  private static List<Long> ids(ScanResult result) {
    return result.candidates().stream().map(Column::id).toList();
  }

  /** How many tasks each job had that the action ran. */
  private static List<Integer> tasksOfJobs(Runnable action) {
    List<Integer> tasks = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onStageSubmitted(SparkListenerStageSubmitted event) {
            tasks.add(event.stageInfo().numTasks());
          }
        };
    SparkContext context = TestSpark.session().sparkContext();
    assertDoesNotThrow(() -> context.listenerBus().waitUntilEmpty(60_000));
    context.addSparkListener(listener);
    action.run();
    assertDoesNotThrow(() -> context.listenerBus().waitUntilEmpty(60_000));
    context.removeSparkListener(listener);
    return tasks;
  }

  private static ShapedSource open(List<RowBlock> blocks, Layout layout, int partitions) {
    Rows rows = new Rows(TestSpark.context().parallelize(blocks, 3), true);
    return Setting.with("spark.smop.partitions", partitions, () -> SparkSources.open(rows, layout));
  }
}

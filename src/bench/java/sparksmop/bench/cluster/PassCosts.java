package sparksmop.bench.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.OperatingSystemMXBean;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.SparkSources;

/**
 * The driver for src/bench/cluster/run.sh. It loads one sparse matrix at several numbers of
 * partitions, and times passes over each whenever it reads the line "measure". The matrix is small,
 * so that a pass of one residual is nearly all overhead.
 */
public final class PassCosts {
  private static final int ROWS = 16_000;
  private static final int COLUMNS = 100_000;
  private static final int ENTRIES_PER_ROW = 60;
  private static final int INPUT_PARTITIONS = 4;
  private static final int COLUMNS_WANTED = 1000;
  private static final int EMPTY_TASKS = 400;

  private final JavaSparkContext context;
  private final List<Case> cases = new ArrayList<>();
  private final AtomicInteger tasks = new AtomicInteger();

  /** Something to time so many times. */
  private record Case(String name, int repeats, Runnable action) {}

  private PassCosts(SparkSession spark) {
    context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    context
        .sc()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd task) {
                tasks.incrementAndGet();
              }
            });
    List<Integer> parts = IntStream.range(0, INPUT_PARTITIONS).boxed().toList();
    Rows rows = new Rows(context.parallelize(parts, parts.size()).map(PassCosts::rows), true);
    ColumnSource source = null;
    for (int partitions : new int[] {1000, 100, 3}) {
      spark.conf().set("spark.smop.partitions", partitions);
      source = SparkSources.open(rows, new Layout(null, 0, false));
      cases.add(0, new Case(partitions + " partitions", 21, pass(source, 1, 1)));
    }
    cases.add(new Case("10 folds of 16", 3, pass(source, 10, 16)));
    cases.add(new Case("empty tasks", 3, context.parallelize(parts, EMPTY_TASKS)::count));
  }

  public static void main(String[] args) throws IOException, TimeoutException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      PassCosts costs = new PassCosts(spark);
      BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      System.out.println("done");
      while ("measure".equals(commands.readLine())) {
        System.out.println(
            "case             jobs tasks median_ms driver_cpu_ms sent_kB received_kB");
        for (Case one : costs.cases) {
          costs.measure(one);
        }
        System.out.println("done");
      }
    }
  }

  /** A pass for so many folds, of so many residuals each. */
  private static Runnable pass(ColumnSource source, int folds, int residuals) {
    SplittableRandom random = new SplittableRandom(1);
    List<ScanRequest> requests =
        Stream.generate(() -> request(residuals, random)).limit(folds).toList();
    ColumnSource.Scanner scanner =
        source.scanner(new Scaling(Scaling.Spread.ONE, new double[ROWS], null));
    return () -> source.scanTogether(Collections.nCopies(folds, scanner), requests);
  }

  private static ScanRequest request(int residuals, SplittableRandom random) {
    double[][] vectors = new double[residuals][];
    Arrays.setAll(vectors, k -> random.doubles(ROWS, -1, 1).toArray());
    double[] floors = new double[residuals];
    Arrays.fill(floors, 1);
    Scoring l1 = new Scoring(false, 0, false);
    return ScanRequest.of(vectors, floors, l1, new long[0], COLUMNS_WANTED);
  }

  private void measure(Case one) throws IOException, TimeoutException {
    double[] millis = new double[one.repeats];
    double[] before = counters();
    for (int k = 0; k < millis.length; k++) {
      long start = System.nanoTime();
      one.action.run();
      millis[k] = 1e-6 * (double) (System.nanoTime() - start);
    }
    double[] each = counters();
    Arrays.setAll(each, k -> (each[k] - before[k]) / one.repeats);
    Arrays.sort(millis);
    System.out.printf(
        Locale.ROOT,
        "%-16s %4.1f %5.0f %9.1f %13.1f %7.0f %11.0f%n",
        one.name,
        each[0],
        each[1],
        millis[millis.length / 2],
        each[2],
        each[3],
        each[4]);
  }

  /** Jobs, tasks, the driver's milliseconds of processor time, and kilobytes sent and received. */
  private double[] counters() throws IOException, TimeoutException {
    context.sc().listenerBus().waitUntilEmpty();
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    return new double[] {
      context.sc().dagScheduler().numTotalJobs(),
      tasks.get(),
      1e-6 * (double) system.getProcessCpuTime(),
      kilobytes("tx_bytes"),
      kilobytes("rx_bytes")
    };
  }

  private static double kilobytes(String counter) throws IOException {
    Path file = Path.of("/sys/class/net/eth0/statistics", counter);
    return 1e-3 * Double.parseDouble(Files.readString(file).strip());
  }

  private static RowBlock rows(int partition) {
    SplittableRandom random = new SplittableRandom(partition);
    RowBlockBuilder builder = new RowBlockBuilder(false, () -> "a generated row");
    for (int row = 0; row < ROWS / INPUT_PARTITIONS; row++) {
      random
          .ints(ENTRIES_PER_ROW, 0, COLUMNS)
          .sorted()
          .distinct()
          .forEach(column -> builder.add(column, random.nextDouble()));
      builder.endRow(random.nextDouble(), 1);
    }
    return builder.build(COLUMNS);
  }
}

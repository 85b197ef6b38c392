package sparksmop.cluster;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksmop.Data;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Target;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.placement.Executor;

/**
 * A driver with none of the command line's settings. It fails if a scan finds anything but the true
 * largest score, and names its steps so that {@link SpreadTest} finds them in the event log.
 */
public final class SpreadJob {
  static final Problem PROBLEM = new Problem(120, 8000, 0.3);
  static final String LEAVER = "2";

  /** Enough residuals to need a broadcast of their own. */
  private static final int FOLDS = 300;

  private final SparkSession spark;
  private final JavaSparkContext context;
  private final double[] residual = new SplittableRandom(1).doubles(PROBLEM.rows()).toArray();

  private SpreadJob(SparkSession spark) {
    this.spark = spark;
    context = JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  /** Takes "elastic" or "speculative". */
  public static void main(String[] args) throws IOException, InterruptedException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      SpreadJob job = new SpreadJob(spark);
      if (args[0].equals("elastic")) {
        job.growAndShrink();
      } else {
        job.speculateAndCancel();
      }
    }
  }

  private void growAndShrink() throws InterruptedException {
    // Slow enough that the queue of tasks outlasts Spark's second of patience on any machine.
    context.setLocalProperty(Mishaps.DELAY + 0, "100");
    try (ColumnSource source = open(PROBLEM.rows())) {
      context.setLocalProperty(Mishaps.DELAY + 0, null);
      await(() -> Executor.all(context.sc()).size() == 3);
      scan(source, "grown", 1);
      scan(source, "settled", 1);
      context.setLocalProperty(Mishaps.HALT, LEAVER);
      scan(source, "leaving", 1);
      context.setLocalProperty(Mishaps.HALT, null);
      scan(source, "left", 1);
    }
  }

  private void speculateAndCancel() {
    context.setJobGroup("doomed", "cancelled between two jobs");
    try (ColumnSource source = open(PROBLEM.rows())) {
      scan(source, "folds", FOLDS);
      context.setLocalProperty(Mishaps.DELAY + 0, "120000");
      scan(source, "straggling", 1);
      context.setLocalProperty(Mishaps.DELAY + 0, null);
      context.cancelJobGroup("doomed");
      scan(source, "cancelled", 1);
      throw new IllegalStateException("the cancel was missed");
    } catch (CancellationException expected) {
      context.clearJobGroup();
    }
    context.setLocalProperty(ScanRecord.STEP, "skewed");
    Data skewed = Data.of(frame(PROBLEM.rows() - 2), "a", "b");
    double objective =
        Smop.solve(skewed, Target.rhoRatio(PROBLEM.rhoRatio()), Settings.defaults()).objective();
    check(PROBLEM.objectiveWithoutSpark(), objective, 2e-5);
  }

  private ColumnSource open(int rowsInFirstPartition) {
    return SparkSources.open(
        DatasetRows.of(frame(rowsInFirstPartition), "a", "b", null), new Layout(null, 0, false));
  }

  /** Every row that is not in the first partition has one to itself. */
  private Dataset<Row> frame(int rowsInFirstPartition) {
    List<int[]> parts =
        Stream.concat(
                Stream.of(IntStream.range(0, rowsInFirstPartition).toArray()),
                IntStream.range(rowsInFirstPartition, PROBLEM.rows()).mapToObj(i -> new int[] {i}))
            .toList();
    JavaRDD<Row> rows =
        context
            .parallelize(parts, parts.size())
            .flatMap(part -> Arrays.stream(part).mapToObj(PROBLEM::row).iterator())
            .map(row -> RowFactory.create(Vectors.dense(row), PROBLEM.label(row)));
    return spark.createDataFrame(
        rows, new StructType().add("a", SQLDataTypes.VectorType()).add("b", "double"));
  }

  private void scan(ColumnSource source, String step, int folds) {
    context.setLocalProperty(ScanRecord.STEP, step);
    Scoring l1 = new Scoring(false, 0, false);
    ScanRequest request =
        ScanRequest.of(new double[][] {residual}, new double[1], l1, new long[0], 1);
    double[] products = new double[PROBLEM.columns()];
    for (int i = 0; i < residual.length; i++) {
      double[] row = PROBLEM.row(i);
      for (int j = 0; j < row.length; j++) {
        products[j] += residual[i] * row[j];
      }
    }
    double largest = Arrays.stream(products).map(Math::abs).max().orElseThrow();
    try (ColumnSource.Scanner scanner =
        source.scanner(new Scaling(Scaling.Spread.ONE, residual, null))) {
      for (ScanResult result :
          source.scanTogether(
              Collections.nCopies(folds, scanner), Collections.nCopies(folds, request))) {
        check(largest, result.largest()[0], 1e-12);
        check(largest, Math.abs(products[(int) result.candidates().get(0).id()]), 0);
      }
    }
  }

  private static void check(double expected, double actual, double tolerance) {
    if (!(Math.abs(actual - expected) <= tolerance * expected)) {
      throw new IllegalStateException("expected " + expected + ", but got " + actual);
    }
  }

  /** The test's own time limit ends a wait in vain. */
  private static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(50);
    }
  }
}

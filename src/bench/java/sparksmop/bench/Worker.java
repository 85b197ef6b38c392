package sparksmop.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.linalg.Simd;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.SparkSources;

/** A JVM that stays warm and holds one matrix. It answers each line of JSON with another. */
public final class Worker {
  private static final int RELEASE_MILLIS = 200;

  private final SparkSession spark = SparkSession.builder().appName("benchmark").getOrCreate();
  private final JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
  private final SparkPeers peers = new SparkPeers(spark);
  private ColumnSource source;

  private Worker() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    ObjectMapper json = JsonMapper.builder().disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS).build();
    Worker worker = new Worker();
    try (BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        Object reply = worker.answer(json.readValue(line, Request.class));
        System.out.println("reply " + json.writeValueAsString(reply));
      }
    } finally {
      worker.spark.stop();
    }
  }

  private Object answer(Request request) throws IOException, InterruptedException {
    return switch (request.operation()) {
      case "describe" ->
          Map.of(
              "spark",
              spark.version(),
              "java",
              Runtime.version().toString(),
              "cores",
              context.defaultParallelism(),
              "kernels",
              Simd.describe());
      case "compiled" ->
          Map.of(
              "seconds", 1e-3 * ManagementFactory.getCompilationMXBean().getTotalCompilationTime());
      case "generate" -> Map.of("written", request.recipe().writeTo(Path.of(request.file())));
      case "generateCohort" -> {
        request.recipe().writeCohort(request.file());
        yield Map.of();
      }
      case "load" -> load(request);
      case "solve" -> Solves.solve(source, request);
      case "path" -> Proofs.path(source, request);
      case "fit" -> Proofs.fit(source, request);
      case "levelSet", "admm" -> Solves.baseline(source, request);
      case "subproblem" -> Solves.subproblem(source, request);
      case "floors" -> Floors.measure(context, ((ShapedSource) source).storedBytes());
      case "sparkReader" -> {
        release();
        yield peers.read(request);
      }
      case "loadText" -> {
        release();
        yield Texts.load(spark, request);
      }
      case "mllibText" -> {
        release();
        yield Texts.countWithMllib(spark, request);
      }
      case "loadRows" -> {
        release();
        yield peers.load(request);
      }
      case "mllibLogistic" -> peers.classify(request);
      case "mllib" -> peers.fit(request);
      default -> throw new IllegalArgumentException("unknown operation " + request.operation());
    };
  }

  private Map<String, Object> load(Request request) throws IOException, InterruptedException {
    release();
    long heapBefore = liveHeap();
    long start = System.nanoTime();
    source = open(request);
    double seconds = Stopwatch.secondsSince(start);
    return Map.of(
        "seconds", seconds, "heapBytes", liveHeap() - heapBefore, "columns", source.columns());
  }

  private ColumnSource open(Request request) throws IOException {
    Layout layout = request.layout();
    if (request.rows() != null) {
      Rows rows = new MatrixFile(request.file()).rows(context, request.rows(), request.labels());
      return SparkSources.open(rows, layout);
    }
    try (Input input = Inputs.read(spark, InputOptions.of(request.file()))) {
      return request.engine() == Request.Engine.IN_PROCESS
          ? LocalSources.open(input.rows().blocks().collect(), layout)
          : input.open(layout);
    }
  }

  /** Waits for the caches to go, so that the next measurement does not pay for that. */
  private void release() {
    context.getPersistentRDDs().values().forEach(rdd -> rdd.unpersist(true));
    spark.catalog().clearCache();
    if (source != null) {
      source.close();
      source = null;
    }
  }

  /** Spark drops a released cache in the background, so this waits until the heap stops falling. */
  private static long liveHeap() throws InterruptedException {
    long live = collectedHeap();
    for (long before = Long.MAX_VALUE; live < 0.99 * before; live = collectedHeap()) {
      before = live;
      Thread.sleep(RELEASE_MILLIS);
    }
    return live;
  }

  private static long collectedHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}

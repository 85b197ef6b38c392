package sparksmop.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.Rows;

/** What Spark itself offers: MLlib's lassos and its LIBSVM reader, each stopped at a limit. */
final class SparkPeers {
  private static final StructType SCHEMA =
      new StructType().add("label", "double").add("features", SQLDataTypes.VectorType());

  private final SparkSession spark;
  private final JavaSparkContext context;
  private Dataset<Row> examples;
  private long rows;

  SparkPeers(SparkSession spark) {
    this.spark = spark;
    context = JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  /** The reader is told the width, which saves it a scan. */
  Map<String, Object> read(Request request) throws InterruptedException {
    return limited(
        request.limit(),
        () ->
            Map.of(
                "rows",
                spark
                    .read()
                    .format("libsvm")
                    .option("numFeatures", request.width())
                    .load(request.file())
                    .cache()
                    .count()));
  }

  /** Caches the rows for a fit, expanded and spread over all cores. */
  Map<String, Object> load(Request request) throws IOException {
    if (request.rows() != null) {
      MatrixFile file = new MatrixFile(request.file());
      return cache(file.rows(context, request.rows(), request.labels()), request);
    }
    try (Input input = Inputs.read(spark, InputOptions.of(request.file()))) {
      return cache(input.rows(), request);
    }
  }

  private Map<String, Object> cache(Rows input, Request request) {
    int degree = request.degree();
    int width = request.width();
    JavaRDD<Row> labelled = input.blocks().flatMap(block -> labelled(block, width));
    if (degree > 0) {
      labelled =
          labelled
              .repartition(context.defaultParallelism())
              .map(
                  row ->
                      RowFactory.create(
                          row.get(0), expand(row.<Vector>getAs(1).toArray(), degree)));
    }
    rows = labelled.cache().count();
    examples = spark.createDataFrame(labelled, SCHEMA);
    return Map.of("rows", rows);
  }

  /** At MLlib's default tolerance and number of iterations. */
  Map<String, Object> classify(Request request) throws InterruptedException {
    LogisticRegression lasso =
        new LogisticRegression()
            .setElasticNetParam(1)
            .setRegParam(request.lambda() / rows)
            .setStandardization(request.standardize());
    return limited(
        request.limit(),
        () -> {
          LogisticRegressionModel model = lasso.fit(examples);
          SparseVector x = model.coefficients().toSparse();
          return Map.of(
              "indices", x.indices(), "values", x.values(), "intercept", model.intercept());
        });
  }

  Map<String, Object> fit(Request request) throws InterruptedException {
    LinearRegression lasso =
        new LinearRegression()
            .setElasticNetParam(1)
            .setRegParam(request.lambda() / rows)
            .setFitIntercept(false)
            .setStandardization(false)
            .setTol(request.tolerance())
            .setMaxIter(Integer.MAX_VALUE);
    return limited(
        request.limit(),
        () -> {
          SparseVector x = lasso.fit(examples).coefficients().toSparse();
          return Map.of("indices", x.indices(), "values", x.values());
        });
  }

  /** The work's reply with its seconds, or an empty one if it had to be stopped. */
  private Map<String, Object> limited(double limit, Supplier<Map<String, Object>> work)
      throws InterruptedException {
    Set<Integer> cachedBefore = Set.copyOf(context.getPersistentRDDs().keySet());
    FutureTask<Map<String, Object>> task = new FutureTask<>(work::get);
    Thread thread = new Thread(task);
    long start = System.nanoTime();
    thread.start();
    try {
      Map<String, Object> reply =
          new HashMap<>(task.get((long) (1000 * limit), TimeUnit.MILLISECONDS));
      reply.put("seconds", Stopwatch.secondsSince(start));
      return reply;
    } catch (TimeoutException e) {
      while (thread.isAlive() || runningTasks() > 0) {
        context.cancelAllJobs();
        thread.join(100);
        Thread.sleep(20);
      }
      return Map.of();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    } finally {
      context.getPersistentRDDs().entrySet().stream()
          .filter(entry -> !cachedBefore.contains(entry.getKey()))
          .forEach(entry -> entry.getValue().unpersist(true));
    }
  }

  private int runningTasks() {
    return Arrays.stream(context.sc().statusTracker().getExecutorInfos())
        .mapToInt(executor -> executor.numRunningTasks())
        .sum();
  }

  private static Iterator<Row> labelled(RowBlock block, int width) {
    return IntStream.range(0, block.rows())
        .mapToObj(
            i -> {
              int from = block.starts()[i];
              int to = block.starts()[i + 1];
              Vector features =
                  Vectors.sparse(
                      width,
                      Arrays.copyOfRange(block.columns(), from, to),
                      Arrays.copyOfRange(block.values(), from, to));
              return RowFactory.create(block.labels()[i], features.compressed());
            })
        .iterator();
  }

  private static Vector expand(double[] inputs, int degree) {
    double[] monomials = new double[(int) new Monomials(inputs.length, degree).count()];
    monomials[0] = 1;
    int end = 1;
    for (int order = 0; order < degree; order++) {
      int lastEnd = end;
      for (int variable = 0; variable < inputs.length; variable++) {
        int count = (int) Monomials.exactDegree(inputs.length - variable, order);
        for (int k = lastEnd - count; k < lastEnd; k++) {
          monomials[end++] = inputs[variable] * monomials[k];
        }
      }
    }
    return Vectors.dense(monomials);
  }
}

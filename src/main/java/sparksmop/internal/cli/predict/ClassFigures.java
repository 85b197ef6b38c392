package sparksmop.internal.cli.predict;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;

/**
 * The figures of a classifier on more rows than the driver can hold. The area under the ROC curve
 * needs the rows in order of score, so each task takes one range of scores.
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class ClassFigures {
  private static final int ROWS_PER_RANGE = 1 << 18;
  private static final int SAMPLES_PER_RANGE = 100;

  private ClassFigures() {}

  /**
   * Over about so many rows.
   *
   * @param blocks each has the scores of its negative rows, and those of its positive ones
   */
  public static Metrics of(LossFamily loss, JavaRDD<double[][]> blocks, long rows) {
    int ranges = Math.toIntExact(1 + rows / ROWS_PER_RANGE);
    double[] cuts = ranges == 1 ? new double[0] : cuts(blocks, ranges);
    Map<Integer, Part> parts =
        blocks
            .flatMapToPair(block -> byRange(block, cuts))
            .groupByKey(ranges)
            .mapValues(pieces -> new Part(loss, pieces))
            .collectAsMap();
    double negatives = 0;
    double positives = 0;
    double deviance = 0;
    double errors = 0;
    double ordered = 0;
    for (Part part : new TreeMap<>(parts).values()) {
      deviance += part.deviance;
      errors += part.errors;
      ordered += part.ordered + part.positives * negatives;
      negatives += part.negatives;
      positives += part.positives;
    }
    double all = negatives + positives;
    return Metrics.NONE
        .with(Metric.DEVIANCE, deviance / all)
        .with(Metric.ERROR_RATE, errors / all)
        .with(Metric.AUC, ordered / (negatives * positives));
  }

  /** Scores that part a sample of the rows evenly. */
  private static double[] cuts(JavaRDD<double[][]> blocks, int ranges) {
    double[] sample =
        blocks
            .flatMap(block -> Stream.of(block).flatMapToDouble(Arrays::stream).iterator())
            .sample(false, (double) SAMPLES_PER_RANGE / ROWS_PER_RANGE, 0)
            .collect()
            .stream()
            .mapToDouble(score -> score + 0.0)
            .sorted()
            .toArray();
    return IntStream.range(1, sample.length == 0 ? 1 : ranges)
        .mapToDouble(k -> sample[(int) ((long) k * sample.length / ranges)])
        .distinct()
        .toArray();
  }

  /** A score, its class and its number of rows, in turn. Counted ties cannot crowd one range. */
  private static Iterator<Tuple2<Integer, double[]>> byRange(double[][] block, double[] cuts) {
    Map<Integer, DoubleStream.Builder> ranges = new HashMap<>();
    for (int label = 0; label < block.length; label++) {
      double[] sorted = Arrays.stream(block[label]).map(score -> score + 0.0).sorted().toArray();
      for (int from = 0, to = 0; from < sorted.length; from = to) {
        while (to < sorted.length && sorted[to] == sorted[from]) {
          to++;
        }
        int place = Arrays.binarySearch(cuts, sorted[from]);
        ranges
            .computeIfAbsent(place < 0 ? -place - 1 : place, key -> DoubleStream.builder())
            .add(sorted[from])
            .add(label)
            .add(to - from);
      }
    }
    return ranges.entrySet().stream()
        .map(range -> new Tuple2<>(range.getKey(), range.getValue().build().toArray()))
        .iterator();
  }

  /** Sums over one range. Not a record, which Spark's Kryo cannot write. */
  private static final class Part implements Serializable {
    private static final long serialVersionUID = 1L;

    final double negatives;
    final double positives;
    final double deviance;
    final double errors;

    /** The pairs of a negative and a positive row that the scores put in that order. */
    final double ordered;

    Part(LossFamily loss, Iterable<double[]> pieces) {
      double[] joined =
          StreamSupport.stream(pieces.spliterator(), false)
              .flatMapToDouble(Arrays::stream)
              .toArray();
      double[][] columns = new double[3][joined.length / 3];
      for (int i = 0; i < joined.length; i++) {
        columns[i % 3][i / 3] = joined[i];
      }
      Metrics metrics = loss.metrics(columns[1], columns[0], columns[2]);
      double all = Arrays.stream(columns[2]).sum();
      positives = Vectors.dot(columns[1], columns[2]);
      negatives = all - positives;
      deviance = metrics.get(Metric.DEVIANCE) * all;
      errors = Math.rint(metrics.get(Metric.ERROR_RATE) * all);
      ordered = positives * negatives > 0 ? metrics.get(Metric.AUC) * positives * negatives : 0;
    }
  }
}

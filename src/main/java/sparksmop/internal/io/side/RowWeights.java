package sparksmop.internal.io.side;

import java.util.Arrays;
import java.util.List;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.job.SparkFailures;

/** Row weights from a file of their own, for formats that have no place for them. */
public final class RowWeights {
  private RowWeights() {}

  /** Costs a pass, to number the rows. The blocks must come in a stable order. */
  public static JavaRDD<RowBlock> attach(Reading reading, JavaRDD<RowBlock> blocks, String path) {
    double[] weights = new SideFiles(reading).rowWeights(path);
    List<Long> counts =
        SparkFailures.unwrapping(
            () ->
                blocks
                    .mapPartitions(
                        partition -> {
                          long rows = 0;
                          while (partition.hasNext()) {
                            rows += partition.next().rows();
                          }
                          return List.of(rows).iterator();
                        })
                    .collect());
    long[] firstRow = new long[counts.size() + 1];
    for (int partition = 0; partition < counts.size(); partition++) {
      firstRow[partition + 1] = firstRow[partition] + counts.get(partition);
    }
    requireOnePerRow(path, weights.length, reading.options().input(), firstRow[counts.size()]);
    Broadcast<double[]> shared = reading.share(weights);
    return blocks.mapPartitionsWithIndex(
        (index, partition) -> {
          int[] next = {(int) firstRow[index]};
          return StreamSupport.stream(Spliterators.spliteratorUnknownSize(partition, 0), false)
              .map(
                  block -> {
                    int from = next[0];
                    next[0] += block.rows();
                    return new RowBlock(
                        block.labels(),
                        Arrays.copyOfRange(shared.value(), from, next[0]),
                        block.starts(),
                        block.columns(),
                        block.values(),
                        block.width());
                  })
              .iterator();
        },
        true);
  }

  public static void requireOnePerRow(String path, int numbers, String input, long rows) {
    if (numbers != rows) {
      throw new InvalidInputException(
          "%s has %s numbers, but %s has %s rows. Give one for each row"
              .formatted(path, numbers, input, rows));
    }
  }
}

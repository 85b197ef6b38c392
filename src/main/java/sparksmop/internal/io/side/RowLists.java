package sparksmop.internal.io.side;

import java.util.List;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.PartCells;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.job.SparkFailures;

/** Row weights and fold groups from files of their own, for formats that have no place for them. */
public final class RowLists {
  private RowLists() {}

  /** Costs a pass, to number the rows. The blocks must come in a stable order. */
  public static JavaRDD<RowBlock> attach(Reading reading, JavaRDD<RowBlock> blocks) {
    InputOptions options = reading.options();
    if (options.weight() == null && options.foldBy() == null && options.split() == null) {
      return blocks;
    }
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
    long rows = firstRow[counts.size()];
    Broadcast<RowFacts> shared =
        reading.share(
            new RowFacts(new double[0][], weights(reading, rows), foldGroups(reading, rows), null));
    return blocks.mapPartitionsWithIndex(
        (index, partition) -> {
          int[] next = {(int) firstRow[index]};
          return StreamSupport.stream(Spliterators.spliteratorUnknownSize(partition, 0), false)
              .map(
                  block -> {
                    RowFacts.Builder facts = new RowFacts.Builder();
                    for (int row = 0; row < block.rows(); row++) {
                      facts.copy(block.facts(), row).copy(shared.value(), next[0]++).endRow();
                    }
                    return block.withFacts(facts.take());
                  })
              .iterator();
        },
        true);
  }

  /** The file that --weight names, if any. */
  public static double @Nullable [] weights(Reading reading, long rows) {
    String path = reading.options().weight();
    if (path == null) {
      return null;
    }
    double[] weights = new SideFiles(reading).rowWeights(path);
    requireOnePerRow(path, weights.length, reading.options().input(), rows);
    return weights;
  }

  /** The file that --fold-by, --time-by or --split names, if any. */
  public static long @Nullable [] foldGroups(Reading reading, long rows) {
    FoldColumn foldBy = reading.options().foldBy();
    String path = foldBy == null ? reading.options().split() : foldBy.name();
    if (path == null) {
      return null;
    }
    List<String> lines = NameFiles.lines(reading, path);
    requireOnePerRow(path, lines.size(), reading.options().input(), rows);
    long[] groups = new long[lines.size()];
    for (int row = 0; row < groups.length; row++) {
      try {
        groups[row] =
            foldBy == null
                ? part(lines.get(row)).group()
                : foldBy.group(LevelName.of(lines.get(row)));
      } catch (BadValue refusal) {
        throw refusal.at(path + ", line " + (row + 1));
      }
    }
    return groups;
  }

  private static Part part(String line) {
    Part part = PartCells.find(line);
    if (part == null) {
      throw PartCells.refusal("the value", line);
    }
    return part;
  }

  public static void requireOnePerRow(String path, int numbers, String input, long rows) {
    if (numbers != rows) {
      throw new InvalidInputException(
          "%s has %s values, but %s has %s rows. Give one for each row"
              .formatted(path, numbers, input, rows));
    }
  }
}

package sparksmop.internal.spark.genotype;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.ColumnPacker;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.matrix.source.ShapedSource;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.genotype.RangeTasks.Range;

/** Loads a matrix whose columns any executor can read by their ids. Nothing is shuffled. */
public final class ColumnRanges {
  private ColumnRanges() {}

  /** Reads columns, fastest in ascending order. */
  public interface Reader extends AutoCloseable {
    Column read(int id);

    @Override
    void close();
  }

  /** Makes a reader on an executor. It is broadcast. */
  public interface Readers extends Serializable {
    Reader open();
  }

  /** The matrix of these columns, whose cells take about so many bytes each. */
  public static ShapedSource open(
      SparkContext context, Shape shape, Layout layout, Readers readers, double cellBytes) {
    int partitions = SparkSources.partitions(context, cellBytes * shape.rows() * shape.columns());
    RangeTasks<Plan> tasks =
        RangeTasks.of(
            context, new Plan(readers, layout, shape.rows(), shape.inputColumns()), partitions);
    return SparkSources.ofBlocks(shape, tasks.map(Plan::blocks).rdd(), tasks::close);
  }

  /**
   * Checks a matrix of so many columns, followed by the entries of some rows.
   *
   * @param largest the largest magnitude in those columns
   * @param hash of those columns, whose rows are in the order of these
   */
  public static Shape shape(
      RowBlock rest, long columns, double largest, long hash, Layout layout, Limits limits) {
    RowSummary summary = RowSummary.of(rest, 0);
    long[] hashes = summary.hashes();
    Arrays.setAll(hashes, row -> RowSummary.mix(hashes[row] + RowSummary.mix(hash + row)));
    return Shape.of(
        new RowSummary(
            rest.facts(),
            hashes,
            Math.toIntExact(columns + rest.width()),
            (double) rest.rows() * columns + summary.expandedEntries(),
            Math.max(largest, summary.largest())),
        layout,
        limits);
  }

  /** Rows with these facts and no columns. */
  public static RowBlock withoutEntries(RowFacts facts) {
    return new RowBlock(facts, new int[facts.rows() + 1], new int[0], new double[0], 0);
  }

  /** Refuses what only input by rows can do. */
  public static void checkLayout(Layout layout, String input) {
    if (layout.polyDegree() > 0) {
      throw new InvalidInputException(
          "a polynomial degree needs input by rows, but "
              + input
              + " is by columns. Leave the degree out");
    }
  }

  private record Plan(Readers readers, Layout layout, int rows, int columns)
      implements Serializable {

    Iterator<ColumnBlock> blocks(Range range) {
      Reader reader = readers.open();
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) ended -> reader.close());
      Stream<Column> own;
      if (layout.listsGroups()) {
        // Read in the file's order, and only then put in that of the groups.
        own =
            IntStream.range(0, columns)
                .filter(id -> layout.unitOf(id) % range.ranges() == range.index())
                .mapToObj(reader::read)
                .sorted(Comparator.comparingInt(column -> layout.unitOf((int) column.id())));
      } else {
        int units = (columns - 1) / layout.run() + 1;
        own =
            IntStream.range(firstOf(range.start(units)), firstOf(range.end(units)))
                .mapToObj(reader::read);
      }
      return new ColumnPacker(own.iterator(), rows, layout);
    }

    private int firstOf(int unit) {
      return (int) Math.min((long) unit * layout.run(), columns);
    }
  }
}

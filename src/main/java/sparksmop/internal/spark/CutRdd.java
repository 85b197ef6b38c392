package sparksmop.internal.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.rows.NumberedRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowSummary;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.wire.SerializedValue;

/** The map side of the transposition: rows, numbered by their content, cut into keyed pieces. */
final class CutRdd extends RDD<Tuple2<Integer, byte[]>> {
  private static final long serialVersionUID = 1L;

  /**
   * What the tasks of a transposition need.
   *
   * @param hashes of the rows of each input partition, as it was read
   * @param numbers that those rows have in the matrix
   */
  record Plan(Transposition transposition, int inputColumns, long[][] hashes, int[][] numbers)
      implements Serializable {}

  private final RDD<byte[]> rows;
  private final Broadcast<SerializedValue<Plan>> plan;

  CutRdd(RDD<byte[]> rows, Broadcast<SerializedValue<Plan>> plan) {
    super(rows, ClassTag.apply(Tuple2.class));
    this.rows = rows;
    this.plan = plan;
  }

  @Override
  public Partition[] getPartitions() {
    return rows.partitions();
  }

  @Override
  public Iterator<Tuple2<Integer, byte[]>> compute(Partition split, TaskContext context) {
    Plan opened = plan.value().open();
    Transposition transposition = opened.transposition;
    int degree = transposition.layout().polyDegree();
    RowMatcher matcher = new RowMatcher(opened.hashes[split.index()]);
    int[] numbers = opened.numbers[split.index()];
    Iterator<NumberedRows> expanded =
        Iterators.flatten(
            rows.iterator(split, context),
            bytes ->
                numbered(RowCache.unpack(bytes), matcher, numbers)
                    .expanded(opened.inputColumns, degree),
            matcher::checkComplete);
    return Iterators.flatten(expanded, some -> keyed(transposition.cut(some)).iterator(), () -> {});
  }

  private static NumberedRows numbered(RowBlock block, RowMatcher matcher, int[] numbers) {
    int[] own = new int[block.rows()];
    Arrays.setAll(own, row -> numbers[matcher.placeOf(RowSummary.hash(block, row))]);
    return new NumberedRows(block, own);
  }

  private static List<Tuple2<Integer, byte[]>> keyed(byte[][] pieces) {
    return IntStream.range(0, pieces.length)
        .filter(bucket -> pieces[bucket].length > 0)
        .mapToObj(bucket -> new Tuple2<>(bucket, pieces[bucket]))
        .toList();
  }
}

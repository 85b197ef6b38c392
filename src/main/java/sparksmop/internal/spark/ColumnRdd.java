package sparksmop.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.Dependency;
import org.apache.spark.HashPartitioner;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.rdd.ShuffledRDD;
import scala.Tuple2;
import scala.collection.Iterator;
import scala.collection.immutable.Range;
import scala.reflect.ClassTag;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.wire.SerializedValue;

/**
 * The reduce side of the transposition. A partition joins several buckets one after another, so
 * that a scan has few tasks while a bucket stays small enough to sort. Every pass serialises this
 * RDD and the shuffle behind it, which is why they are all that there is.
 */
final class ColumnRdd extends RDD<ColumnBlock> {
  private static final long serialVersionUID = 1L;

  private final RDD<Tuple2<Integer, byte[]>> pieces;
  private final Broadcast<SerializedValue<CutRdd.Plan>> plan;
  private final int count;

  private ColumnRdd(
      RDD<Tuple2<Integer, byte[]>> pieces,
      Broadcast<SerializedValue<CutRdd.Plan>> plan,
      int count) {
    super(
        pieces.context(),
        Iterators.toScala(List.<Dependency<?>>of(new EveryNth<>(pieces, count)).iterator())
            .toList(),
        ClassTag.apply(ColumnBlock.class));
    this.pieces = pieces;
    this.plan = plan;
    this.count = count;
  }

  static ColumnRdd of(
      RDD<byte[]> rows, Broadcast<SerializedValue<CutRdd.Plan>> plan, int buckets, int partitions) {
    RDD<Tuple2<Integer, byte[]>> pieces =
        new ShuffledRDD<Integer, byte[], byte[]>(
            new CutRdd(rows, plan),
            new HashPartitioner(buckets),
            ClassTag.apply(int.class),
            RowCache.BYTES,
            RowCache.BYTES);
    return new ColumnRdd(pieces, plan, partitions);
  }

  /** A partition is known by its first bucket. */
  @Override
  public Partition[] getPartitions() {
    return Arrays.copyOf(pieces.partitions(), count);
  }

  @Override
  public Iterator<ColumnBlock> compute(Partition split, TaskContext context) {
    return Iterators.flatten(
        buckets(split.index(), pieces, count).iterator(),
        bucket -> join((Integer) bucket, context).iterator(),
        () -> {});
  }

  private List<ColumnBlock> join(int bucket, TaskContext context) {
    List<byte[]> own = new ArrayList<>();
    Iterator<Tuple2<Integer, byte[]>> fetched =
        pieces.iterator(pieces.partitions()[bucket], context);
    while (fetched.hasNext()) {
      own.add(fetched.next()._2());
    }
    return plan.value().open().transposition().join(bucket, own);
  }

  private static Range buckets(int partition, RDD<?> pieces, int count) {
    return new Range.Inclusive(partition, pieces.getNumPartitions() - 1, count);
  }

  private static final class EveryNth<T> extends NarrowDependency<T> {
    private static final long serialVersionUID = 1L;

    private final int count;

    EveryNth(RDD<T> pieces, int count) {
      super(pieces);
      this.count = count;
    }

    @Override
    public Range getParents(int partition) {
      return buckets(partition, rdd(), count);
    }
  }
}

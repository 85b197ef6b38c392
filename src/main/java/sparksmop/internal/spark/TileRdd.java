package sparksmop.internal.spark;

import java.util.Collections;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.InterruptibleIterator;
import org.apache.spark.Partition;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.wire.SerializedValue;

/** The tiles of an expansion. Nothing is cached, so any executor can scan any partition. */
final class TileRdd extends RDD<ColumnBlock> {
  private static final long serialVersionUID = 1L;

  private final Broadcast<SerializedValue<Tiling>> tiling;
  private final int count;

  TileRdd(SparkContext context, Broadcast<SerializedValue<Tiling>> tiling, int count) {
    super(
        context,
        Iterators.toScala(Collections.<Dependency<?>>emptyIterator()).toList(),
        ClassTag.apply(ColumnBlock.class));
    this.tiling = tiling;
    this.count = count;
  }

  @Override
  public Partition[] getPartitions() {
    return IntStream.range(0, count).mapToObj(Share::new).toArray(Partition[]::new);
  }

  @Override
  public Iterator<ColumnBlock> compute(Partition split, TaskContext context) {
    return new InterruptibleIterator<>(
        context, Iterators.toScala(tiling.value().open().share(split.index())));
  }

  private record Share(int index) implements Partition {}
}

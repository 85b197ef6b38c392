package sparksmop.internal.spark.placement;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.collection.immutable.Range;
import scala.reflect.ClassTag;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.spark.job.Iterators;

/** The tasks of one job: each reads some partitions of the blocks, on the executor named for it. */
final class PlacedRdd extends RDD<ColumnBlock> {
  private static final long serialVersionUID = 1L;

  /** One task's partitions, and its executor's {@link Executor#location}. */
  record Assignment(int index, Partition[] partitions, @Nullable String location)
      implements Partition {}

  private final RDD<ColumnBlock> blocks;
  private final transient List<Assignment> assignments;

  PlacedRdd(RDD<ColumnBlock> blocks, List<Assignment> assignments) {
    super(
        blocks.context(),
        Iterators.toScala(List.<Dependency<?>>of(new WithoutLocations<>(blocks)).iterator())
            .toList(),
        ClassTag.apply(ColumnBlock.class));
    this.blocks = blocks;
    this.assignments = assignments;
  }

  @Override
  public Partition[] getPartitions() {
    return assignments.toArray(Partition[]::new);
  }

  @Override
  public scala.collection.immutable.List<String> getPreferredLocations(Partition split) {
    return Iterators.toScala(Stream.ofNullable(((Assignment) split).location).iterator()).toList();
  }

  @Override
  public Iterator<ColumnBlock> compute(Partition split, TaskContext context) {
    return Iterators.flatten(
        Iterators.toScala(Arrays.asList(((Assignment) split).partitions).iterator()),
        partition -> Iterators.toJava(blocks.iterator(partition, context)),
        () -> {});
  }

  /**
   * Spark asks for a partition's parents only to inherit their locations. A shuffle's are the hosts
   * of its map output, which for one archive is one host, so no parents are named.
   */
  private static final class WithoutLocations<T> extends NarrowDependency<T> {
    private static final long serialVersionUID = 1L;

    WithoutLocations(RDD<T> parent) {
      super(parent);
    }

    @Override
    public Range getParents(int partition) {
      return new Range.Inclusive(0, -1, 1);
    }
  }
}

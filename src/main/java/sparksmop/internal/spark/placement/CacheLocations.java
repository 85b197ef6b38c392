package sparksmop.internal.spark.placement;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManagerId;
import org.apache.spark.storage.BlockManagerMaster;
import org.apache.spark.storage.RDDBlockId;
import sparksmop.internal.spark.job.Iterators;

/** Where Spark has cached an RDD's partitions. No public API of Spark's drops a single one. */
final class CacheLocations {
  /** Executors confirm a drop within a round trip. One that takes this long is probably dead. */
  private static final long DROP_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private CacheLocations() {}

  /** For each partition, the ids of the executors that have it. */
  static List<List<String>> of(RDD<?> rdd) {
    return holders(rdd, ids(rdd, IntStream.range(0, rdd.getNumPartitions())));
  }

  /** Drops these partitions, so that the next task to need one computes and caches it. */
  static void drop(RDD<?> rdd, IntStream partitions) {
    BlockId[] ids = ids(rdd, partitions);
    for (BlockId id : ids) {
      master(rdd).removeBlock(id);
    }
    // Until then, that task would read the old copy over the network, and not keep it.
    long start = System.nanoTime();
    while (ids.length > 0
        && !holders(rdd, ids).stream().allMatch(List::isEmpty)
        && System.nanoTime() - start < DROP_NANOS) {
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  private static List<List<String>> holders(RDD<?> rdd, BlockId[] ids) {
    return Iterators.toList(master(rdd).getLocations(ids).iterator()).stream()
        .map(
            managers ->
                Iterators.toList(managers.iterator()).stream()
                    .map(BlockManagerId::executorId)
                    .toList())
        .toList();
  }

  private static BlockId[] ids(RDD<?> rdd, IntStream partitions) {
    return partitions.mapToObj(index -> new RDDBlockId(rdd.id(), index)).toArray(BlockId[]::new);
  }

  private static BlockManagerMaster master(RDD<?> rdd) {
    return rdd.context().env().blockManager().master();
  }
}

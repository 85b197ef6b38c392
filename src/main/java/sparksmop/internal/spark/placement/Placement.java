package sparksmop.internal.spark.placement;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Chooses an executor for each partition. An executor's share of the bytes is in proportion to its
 * slots. Moving a partition means computing it again, so it stays where it is if it can.
 */
final class Placement {
  static final int NOWHERE = -1;

  /** Partitions move once an executor has this many times its share, well before 1.5 times. */
  private static final double OVERLOADED = 1.25;

  /** A partition moves only to an executor whose load it leaves at least this much lower. */
  private static final double WORTH_MOVING = 0.9;

  private final int[] slots;
  private final long[] sizes;
  private final int[] homes;
  private final double[] loads;

  /**
   * Starts from where the partitions are.
   *
   * @param slots of each executor
   * @param sizes of each partition, all positive
   * @param holders for each partition the executor that has it, or {@link #NOWHERE}
   */
  Placement(int[] slots, long[] sizes, int[] holders) {
    this.slots = slots;
    this.sizes = sizes;
    homes = holders.clone();
    loads = new double[slots.length];
    for (int partition = 0; partition < homes.length; partition++) {
      if (homes[partition] != NOWHERE) {
        loads[homes[partition]] += (double) sizes[partition];
      }
    }
    for (int partition : largestFirst()) {
      if (homes[partition] == NOWHERE) {
        assign(partition, leastLoaded(partition));
      }
    }
  }

  /** The executor of each partition. */
  int[] homes() {
    return homes;
  }

  /** If any executor is overloaded, evens out all of them. Returns whether anything moved. */
  boolean rebalance() {
    double fair = Arrays.stream(loads).sum() / Arrays.stream(slots).sum();
    if (IntStream.range(0, slots.length).allMatch(e -> loads[e] <= OVERLOADED * fair * slots[e])) {
      return false;
    }
    boolean moved = false;
    for (int partition : largestFirst()) {
      int from = homes[partition];
      int to = leastLoaded(partition);
      double load = loads[from] / slots[from];
      if (load > fair && loadWith(to, partition) < WORTH_MOVING * load) {
        loads[from] -= (double) sizes[partition];
        assign(partition, to);
        moved = true;
      }
    }
    return moved;
  }

  private void assign(int partition, int executor) {
    homes[partition] = executor;
    loads[executor] += (double) sizes[partition];
  }

  private int leastLoaded(int partition) {
    int least = 0;
    for (int executor = 1; executor < slots.length; executor++) {
      if (loadWith(executor, partition) < loadWith(least, partition)) {
        least = executor;
      }
    }
    return least;
  }

  /** The executor's bytes for each slot, if it also had the partition. */
  private double loadWith(int executor, int partition) {
    return (loads[executor] + (double) sizes[partition]) / slots[executor];
  }

  private int[] largestFirst() {
    return IntStream.range(0, sizes.length)
        .boxed()
        .sorted(Comparator.comparingLong(partition -> -sizes[partition]))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}

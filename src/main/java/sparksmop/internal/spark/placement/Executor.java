package sparksmop.internal.spark.placement;

import static java.util.stream.Collectors.toMap;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.storage.BlockManager;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.spark.job.Iterators;

/**
 * An executor that can take tasks.
 *
 * @param location its name among a task's preferred locations; null where there is no choice
 * @param slots how many tasks it runs at once
 */
public record Executor(String id, @Nullable String location, int slots) {

  /** Those that are alive, and neither excluded nor being decommissioned, in a fixed order. */
  public static List<Executor> all(SparkContext context) {
    if (context.isLocal()) {
      return List.of(new Executor("driver", null, context.defaultParallelism()));
    }
    Map<String, Integer> slots =
        Iterators.toList(context.statusStore().executorList(true).iterator()).stream()
            .filter(summary -> !summary.isExcluded())
            .collect(toMap(summary -> summary.id(), summary -> Math.max(summary.maxTasks(), 1)));
    // The status store lags behind a loss; the block managers' list does not.
    BlockManager driver = context.env().blockManager();
    return Iterators.toList(driver.master().getPeers(driver.blockManagerId()).iterator()).stream()
        .filter(peer -> slots.containsKey(peer.executorId()))
        .map(
            peer ->
                new Executor(
                    peer.executorId(),
                    "executor_" + peer.host() + "_" + peer.executorId(),
                    slots.getOrDefault(peer.executorId(), 1)))
        .sorted(Comparator.comparing(Executor::id))
        .toList();
  }
}

package sparksmop.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * One scan job, as the event log shows it. The maps are by executor.
 *
 * @param step the job's local property {@link #STEP}
 * @param cached the bytes of each cached partition of the columns when the job ended
 * @param read the bytes of cache that the executor's tasks read
 * @param computed the partitions that the job put into a cache
 */
record ScanRecord(
    String step,
    Map<String, Map<String, Long>> cached,
    Map<String, Long> read,
    Set<String> computed,
    List<JsonNode> tasks) {

  static final String STEP = "test.step";

  static List<ScanRecord> allIn(EventLog log) {
    Replay replay = new Replay();
    log.events().forEach(replay::accept);
    return replay.scans;
  }

  Map<String, Long> cachedBytes() {
    Map<String, Long> bytes = new TreeMap<>();
    cached.forEach(
        (executor, blocks) ->
            blocks.values().forEach(size -> bytes.merge(executor, size, Long::sum)));
    return bytes;
  }

  private static final class Replay {
    final List<ScanRecord> scans = new ArrayList<>();
    private final Map<String, Map<String, Long>> cached = new HashMap<>();
    private String columnsPrefix = "none";
    private ScanRecord running;
    private int runningJob = -1;

    void accept(JsonNode event) {
      switch (event.get("Event").asText().replace("SparkListener", "")) {
        case "JobStart" -> start(event);
        case "BlockUpdated" -> update(event.get("Block Updated Info"));
        case "ExecutorRemoved" -> cached.remove(event.get("Executor ID").asText());
        case "TaskEnd" -> count(event);
        case "JobEnd" -> end(event.get("Job ID").asInt());
        default -> {}
      }
    }

    private void start(JsonNode job) {
      for (JsonNode rdd : job.findParents("RDD ID")) {
        String prefix = "rdd_" + rdd.get("RDD ID") + "_";
        if (rdd.get("Name").asText().equals("SMOP columns") && !prefix.equals(columnsPrefix)) {
          columnsPrefix = prefix;
          cached.clear();
        }
      }
      JsonNode properties = job.get("Properties");
      if (properties.path("spark.job.description").asText().startsWith("SMOP: scan")) {
        runningJob = job.get("Job ID").asInt();
        running =
            new ScanRecord(
                properties.path(STEP).asText(),
                new TreeMap<>(),
                new TreeMap<>(),
                new HashSet<>(),
                new ArrayList<>());
      }
    }

    private void update(JsonNode block) {
      String id = block.get("Block ID").asText();
      if (!id.startsWith(columnsPrefix)) {
        return;
      }
      String executor = block.at("/Block Manager ID/Executor ID").asText();
      Map<String, Long> own = cached.computeIfAbsent(executor, key -> new HashMap<>());
      if (block.at("/Storage Level/Replication").asInt() == 0
          || !block.at("/Storage Level/Use Memory").asBoolean()) {
        own.remove(id);
      } else if (own.put(id, block.get("Memory Size").asLong()) == null && running != null) {
        running.computed.add(id);
      }
    }

    private void count(JsonNode task) {
      if (running != null
          && task.get("Task Type").asText().equals("ResultTask")
          && task.at("/Task End Reason/Reason").asText().equals("Success")) {
        running.tasks.add(task);
        running.read.merge(
            task.at("/Task Info/Executor ID").asText(),
            task.at("/Task Metrics/Input Metrics/Bytes Read").asLong(),
            Long::sum);
      }
    }

    private void end(int job) {
      if (job == runningJob) {
        cached.forEach((executor, blocks) -> running.cached.put(executor, Map.copyOf(blocks)));
        scans.add(running);
        running = null;
      }
    }
  }
}

package sparksmop.cluster;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Spark's own record of an application: the evidence of what happened on the cluster. */
record EventLog(List<JsonNode> events) {

  static EventLog in(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      Path log =
          files.filter(f -> f.getFileName().toString().startsWith("app-")).findAny().orElseThrow();
      return new EventLog(
          new ObjectMapper()
              .readerFor(JsonNode.class)
              .<JsonNode>readValues(log.toFile())
              .readAll());
    }
  }

  String setting(String key) {
    return all("EnvironmentUpdate")
        .findFirst()
        .orElseThrow()
        .at("/Spark Properties/" + key)
        .asText();
  }

  Set<String> executorsThatWorked() {
    return tasks("Success")
        .map(task -> task.at("/Task Info/Executor ID").asText())
        .collect(toSet());
  }

  /** The description of each job in which a task died with its executor, in order. */
  List<String> jobsThatLostAnExecutor() {
    Map<Integer, String> descriptions =
        all("StageSubmitted")
            .collect(
                toMap(
                    stage -> stage.at("/Stage Info/Stage ID").asInt(),
                    stage -> stage.at("/Properties/spark.job.description").asText(),
                    (first, again) -> first));
    return tasks("ExecutorLostFailure")
        .map(task -> descriptions.get(task.get("Stage ID").asInt()))
        .toList();
  }

  /** The most that each partition of this cached RDD ever had on disk, added up. */
  long bytesOnDisk(String rddName) {
    JsonNode rdd =
        all("StageSubmitted")
            .flatMap(stage -> stage.findParents("RDD ID").stream())
            .filter(info -> info.get("Name").asText().equals(rddName))
            .findAny()
            .orElseThrow();
    String prefix = "rdd_" + rdd.get("RDD ID") + "_";
    return all("BlockUpdated")
        .map(event -> event.get("Block Updated Info"))
        .filter(block -> block.get("Block ID").asText().startsWith(prefix))
        .collect(
            toMap(
                block -> block.get("Block ID"),
                block -> block.get("Disk Size").asLong(),
                Math::max))
        .values()
        .stream()
        .mapToLong(Long::longValue)
        .sum();
  }

  Set<String> hostsThatWorked() {
    return tasks("Success").map(task -> task.at("/Task Info/Host").asText()).collect(toSet());
  }

  private Stream<JsonNode> tasks(String reason) {
    return all("TaskEnd")
        .filter(task -> task.at("/Task End Reason/Reason").asText().equals(reason));
  }

  private Stream<JsonNode> all(String kind) {
    return events.stream()
        .filter(event -> event.get("Event").asText().equals("SparkListener" + kind));
  }
}

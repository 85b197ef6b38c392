package sparksmop.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.cluster.ExecutorKiller.Phase;
import sparksmop.testing.SharedData;

@Tag("slow")
@ExtendWith(SharedCluster.class)
class ClusterTest {
  private static final String JAVA = "org.apache.spark.serializer.JavaSerializer";
  private static final String KRYO = "org.apache.spark.serializer.KryoSerializer";
  private static final Problem SMALL = new Problem(120, 8000, 0.02);

  /** A residual within 1e-6 of rho moves the optimum by several times that. */
  private static final double TOLERANCE = 2e-5;

  private final StandaloneCluster cluster;
  @TempDir Path folder;

  ClusterTest(StandaloneCluster cluster) {
    this.cluster = cluster;
  }

  @ParameterizedTest
  @ValueSource(strings = {JAVA, KRYO})
  void reachesAReferenceObjective(String serializer) throws Exception {
    String reference =
        Files.readAllLines(SharedData.path("references.tsv")).stream()
            .filter(line -> line.startsWith("housing_scale\t7\tl1\t0.1\t"))
            .findAny()
            .orElseThrow();
    Path input = SharedData.path("data/housing_scale");
    EventLog log = solve(List.of("spark.serializer=" + serializer), input, 0.1, "--poly-degree=7");
    assertOptimal(Double.parseDouble(reference.split("\t", -1)[4]));
    assertEquals(serializer, log.setting("spark.serializer"));
    assertEquals(2, log.executorsThatWorked().size());
  }

  @Test
  void filesSurviveTheLossOfTwoExecutors() throws Exception {
    SMALL.writeLibsvm(folder.resolve("input"), 6);
    List<String> settings = new ArrayList<>(ExecutorKiller.settings(folder));
    settings.add("spark.executor.extraClassPath=" + StandaloneCluster.TEST_CLASSES);
    settings.add("spark.driver.extraClassPath=" + StandaloneCluster.TEST_CLASSES);
    settings.add("spark.serializer=" + KRYO);
    assertLostAnExecutorInEachPhase(solve(settings, folder.resolve("input"), SMALL.rhoRatio()));
    assertOptimal(SMALL.objectiveWithoutSpark());
  }

  @Test
  void aDataFrameWhoseOrderChangesSurvivesTheLossOfTwoExecutors() throws Exception {
    assertLostAnExecutorInEachPhase(solveDataset(ExecutorKiller.settings(folder), SMALL));
    double expected = SMALL.objectiveWithoutSpark();
    assertEquals(expected, provenSolution(SMALL).objective(), TOLERANCE * expected);
    assertTrue(orders("orders-0") > UnstableDatasetJob.PARTITIONS, "no partition changed order");
    assertTrue(orders("orders-1") > 0, "no row changed partitions");
  }

  @Test
  void aMatrixLargerThanBothHeapsSpillsAndSolves() throws Exception {
    // About the smallest heap that Spark accepts.
    long heap = 460L << 20;
    Problem large = new Problem(1000, 125_000, 0.3);
    assertTrue(large.bytes() > 2 * heap);
    EventLog log =
        solveDataset(
            List.of(
                "spark.executor.memory=" + (heap >> 20) + "m", "spark.executor.extraJavaOptions="),
            large);
    provenSolution(large);
    assertTrue(log.bytesOnDisk("SMOP columns") > large.bytes() / 2);
    assertEquals(List.of(), log.jobsThatLostAnExecutor());
  }

  private EventLog solve(List<String> settings, Path input, double rhoRatio, String... more)
      throws Exception {
    Stream<String> usual =
        Stream.of(
            "solve",
            "--input=" + input,
            "--rho-ratio=" + rhoRatio,
            "--output=" + folder.resolve("out"));
    return cluster.submit(settings, Stream.concat(usual, Stream.of(more)).toArray(String[]::new));
  }

  private EventLog solveDataset(List<String> settings, Problem problem) throws Exception {
    return cluster.submit(
        settings,
        UnstableDatasetJob.class,
        "" + problem.rows(),
        "" + problem.columns(),
        "" + problem.rhoRatio(),
        "" + folder);
  }

  private void assertOptimal(double objective) throws IOException {
    JsonNode summary = new ObjectMapper().readTree(folder.resolve("out/summary.json").toFile());
    assertEquals("optimal", summary.get("status").asText());
    assertEquals(objective, summary.get("objective").asDouble(), TOLERANCE * objective);
  }

  private Solution provenSolution(Problem problem) throws Exception {
    try (var in = new ObjectInputStream(Files.newInputStream(folder.resolve("solution")))) {
      Solution solution = (Solution) in.readObject();
      assertEquals(Status.OPTIMAL, solution.status());
      problem.assertSolvedBy(solution.coefficients());
      return solution;
    }
  }

  /** How many different orders of rows the job's tasks recorded. */
  private int orders(String name) throws IOException {
    Set<String> orders = new HashSet<>();
    try (var files = Files.newDirectoryStream(folder.resolve(name))) {
      for (Path file : files) {
        orders.add(Files.readString(file));
      }
    }
    return orders.size();
  }

  private static void assertLostAnExecutorInEachPhase(EventLog log) {
    List<String> jobs = log.jobsThatLostAnExecutor();
    for (Phase phase : Phase.values()) {
      assertTrue(
          jobs.stream().anyMatch(job -> job.matches(phase.jobs)), phase + " is not in " + jobs);
    }
  }
}

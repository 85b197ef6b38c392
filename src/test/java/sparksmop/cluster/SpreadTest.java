package sparksmop.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.testing.SharedData;

/** Where the columns are cached and scanned, when each executor has a host of its own. */
@Tag("slow")
@ExtendWith(SharedCluster.class)
class SpreadTest {
  private static final String THREE_CORES = "spark.cores.max=3";
  private static final String MISHAPS = "spark.plugins=" + Mishaps.class.getName();

  private final StandaloneCluster cluster;

  SpreadTest(StandaloneCluster cluster) {
    this.cluster = cluster;
  }

  @Test
  void aValidatedPathOnOneArchiveUsesEveryHost(@TempDir Path folder) throws Exception {
    Path archive = folder.resolve("input.svm.gz");
    new Problem(120, 3000, 0).writeArchive(archive);
    EventLog log =
        cluster.submit(
            List.of(THREE_CORES, "spark.scheduler.maxRegisteredResourcesWaitingTime=4m"),
            "path",
            "--input=" + archive,
            "--folds=3",
            "--rho-ratios=0.8,0.5,0.3",
            "--output=" + folder.resolve("out"));
    assertEquals(
        "optimal",
        new ObjectMapper()
            .readTree(folder.resolve("out/summary.json").toFile())
            .findValue("status")
            .asText());
    assertEquals(Set.copyOf(StandaloneCluster.WORKER_HOSTS), log.hostsThatWorked());
    List<ScanRecord> scans = ScanRecord.allIn(log);
    scans.forEach(scan -> assertSpread(scan, 3));
    ScanRecord last = scans.get(scans.size() - 1);
    assertScannedInPlace(last);
    assertEquals(3, last.tasks().size());
  }

  @Test
  void sevenMillionPhrasesNeedLittleOnTheDriver(@TempDir Path folder) throws Exception {
    EventLog log =
        cluster.submit(
            List.of(
                THREE_CORES,
                "spark.scheduler.maxRegisteredResourcesWaitingTime=4m",
                "spark.driver.memory=1g"),
            "solve",
            "--input=" + SharedData.path("real/reviews.csv.gz"),
            "--label=rating",
            "--text=text",
            "--features=text",
            "--tokens=blanks",
            "--ngrams=6",
            "--intercept",
            "--rho-ratio=0.7",
            "--output=" + folder.resolve("out"));
    assertEquals("1g", log.setting("spark.driver.memory"));
    assertTrue(
        new ObjectMapper()
                .readTree(folder.resolve("out/summary.json").toFile())
                .get("columns")
                .asInt()
            > 7_000_000);
    assertTrue(Files.readString(folder.resolve("out/coefficients.csv")).contains(",text:worst,-"));
    assertEquals(Set.copyOf(StandaloneCluster.WORKER_HOSTS), log.hostsThatWorked());
    ScanRecord.allIn(log).forEach(scan -> assertSpread(scan, 3));
  }

  @Test
  void oneExecutorGainsTwoMoreAndALeaverCostsOnlyItsPart() throws Exception {
    EventLog log =
        cluster.submit(
            List.of(
                THREE_CORES,
                MISHAPS,
                "spark.executor.cores=1",
                "spark.dynamicAllocation.enabled=true",
                "spark.dynamicAllocation.shuffleTracking.enabled=true",
                "spark.dynamicAllocation.initialExecutors=1",
                "spark.dynamicAllocation.minExecutors=1",
                "spark.scheduler.minRegisteredResourcesRatio=0.3"),
            SpreadJob.class,
            "elastic");
    assertSpread(step(log, "grown"), 3);
    ScanRecord settled = step(log, "settled");
    assertSpread(settled, 3);
    assertScannedInPlace(settled);
    assertEquals(settled.cached().get(SpreadJob.LEAVER).keySet(), step(log, "leaving").computed());
    assertSpread(step(log, "left"), 2);
  }

  @Test
  void speculationAndNoWaitForLocalityChangeNothingAndACancelArrives() throws Exception {
    EventLog log =
        cluster.submit(
            List.of(
                THREE_CORES,
                MISHAPS,
                "spark.scheduler.maxRegisteredResourcesWaitingTime=4m",
                "spark.serializer=org.apache.spark.serializer.KryoSerializer",
                "spark.locality.wait=0",
                "spark.speculation=true",
                "spark.speculation.quantile=0.5",
                "spark.speculation.minTaskRuntime=4s"),
            SpreadJob.class,
            "speculative");
    assertSpread(step(log, "folds"), 3);
    assertTrue(
        step(log, "straggling").tasks().stream()
            .anyMatch(task -> task.at("/Task Info/Speculative").asBoolean()));
    assertSpread(step(log, "skewed"), 3);
  }

  /** The last scan of a step. */
  private static ScanRecord step(EventLog log, String name) {
    List<ScanRecord> scans =
        ScanRecord.allIn(log).stream().filter(scan -> scan.step().equals(name)).toList();
    assertFalse(scans.isEmpty(), "no scan in step " + name);
    return scans.get(scans.size() - 1);
  }

  private static void assertSpread(ScanRecord scan, int executors) {
    Map<String, Long> bytes = scan.cachedBytes();
    long total = bytes.values().stream().mapToLong(Long::longValue).sum();
    assertTrue(bytes.size() >= executors, scan.step() + ": " + bytes);
    assertTrue(
        Collections.max(bytes.values()) <= 1.5 * total / bytes.size(), scan.step() + ": " + bytes);
  }

  /** A block that is read from another executor counts with its serialised size, which differs. */
  private static void assertScannedInPlace(ScanRecord scan) {
    assertEquals(scan.cachedBytes(), scan.read());
    assertEquals(Set.of(), scan.computed());
  }
}

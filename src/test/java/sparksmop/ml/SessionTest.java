package sparksmop.ml;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.BlockResult;
import org.apache.spark.storage.BroadcastBlockId;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import scala.Option;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.testing.TestSpark;

/** What a fit does to the session that it shares with the user. */
class SessionTest {
  private static final String GROUP = "the user's group";

  private final JavaSparkContext context = TestSpark.context();
  private final List<String> descriptions = new CopyOnWriteArrayList<>();
  private final Set<Object> heldBefore = held();
  private volatile boolean cancelScans;

  private final SparkListener listener =
      new SparkListener() {
        @Override
        public void onJobStart(SparkListenerJobStart job) {
          if (GROUP.equals(job.properties().getProperty("spark.jobGroup.id"))) {
            String description = job.properties().getProperty("spark.job.description");
            descriptions.add(description);
            if (cancelScans && description.contains("scan")) {
              context.cancelJobGroup(GROUP);
            }
          }
        }
      };

  @BeforeEach
  void watch() {
    context.setJobGroup(GROUP, "the user's description");
    context.sc().addSparkListener(listener);
  }

  @AfterEach
  void nothingIsLeftBehind() throws InterruptedException {
    context.sc().removeSparkListener(listener);
    context.clearJobGroup();
    // Spark removes a block in the background, and only once a cancelled task has let go of it.
    for (int tries = 0; tries < 1200 && !heldBefore.containsAll(held()); tries++) {
      Thread.sleep(50);
    }
    Set<Object> left = held();
    left.removeAll(heldBefore);
    assertEquals(Set.of(), left);
  }

  @Test
  void jobsAreDescribedAndStayInTheUsersGroup() throws TimeoutException {
    int passes = new SmopRegression().setRho(12).fit(Sample.data()).summary().solution().passes();
    context.sc().listenerBus().waitUntilEmpty();

    assertTrue(descriptions.stream().allMatch(d -> d.startsWith("SMOP: ")), descriptions::toString);
    assertEquals(passes, scans());
    assertEquals("the user's description", context.getLocalProperty("spark.job.description"));
  }

  @Test
  void aValidatedPathReleasesEverything() {
    PathSettings ratios = PathSettings.ofRhoRatios(0.8, 0.4).withFolds(2, 1);
    assertEquals(0.4, ratioOfBest(new SmopRegression().fitPath(Sample.data(), ratios)), 1e-12);
  }

  @Test
  void failedFitsReleaseEverything() {
    SmopRegression estimator = new SmopRegression().setRho(0.1);
    assertThrows(InvalidInputException.class, () -> estimator.fit(Sample.data()));
    assertThrows(
        InvalidInputException.class,
        () -> estimator.fit(Sample.data().selectExpr("features", "sqrt(label) AS label")));
  }

  @Test
  void cancellingTheJobsStopsTheDriversLoop() throws TimeoutException {
    cancelScans = true;
    // Millions of monomials, so that a scan outlasts the listener's delay.
    SmopRegression estimator = new SmopRegression().setRhoRatio(0.01).setPolyDegree(35);
    assertThrows(CancellationException.class, () -> estimator.fit(Sample.data()));
    context.sc().listenerBus().waitUntilEmpty();
    assertTrue(scans() > 0, descriptions::toString);
  }

  private long scans() {
    return descriptions.stream().filter(description -> description.contains("scan")).count();
  }

  private static double ratioOfBest(SmopRegressionPath path) {
    int best = path.solutionPath().validation().orElseThrow().minimum();
    return Sample.column(path.points(), "rhoRatio")[best];
  }

  /** Cached RDDs, and broadcasts other than the task code that Spark sends for each stage. */
  private Set<Object> held() {
    Set<Object> held = new HashSet<>(context.getPersistentRDDs().keySet());
    BlockManager blocks = SparkEnv.get().blockManager();
    List<BlockId> broadcasts = new ArrayList<>();
    blocks
        .getMatchingBlockIds(id -> id instanceof BroadcastBlockId whole && whole.field().isEmpty())
        .foreach(broadcasts::add);
    for (BlockId id : broadcasts) {
      Option<BlockResult> block = blocks.getLocalValues(id);
      // Reading to the end releases the block's lock.
      if (block.isDefined() && block.get().data().count(value -> !(value instanceof byte[])) > 0) {
        held.add(id);
      }
    }
    return held;
  }
}

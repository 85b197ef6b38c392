package sparksmop.internal.cli.session;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.path.RoundProgress.Counts;
import sparksmop.internal.spark.job.CancelWatch;
import sparksmop.testing.TestSpark;

/** What a command is said to be doing. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
class ActivityTest {
  /** Holds a job's last task until the listener has heard of the others. */
  private static final Semaphore HEARD = new Semaphore(0);

  private final JavaSparkContext context =
      JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext());

  @Test
  @SuppressWarnings("try")
  void aRunningJobShowsItsTasksAndThenTheDriverHasItsTurn() throws InterruptedException {
    Semaphore onDriver = new Semaphore(0);
    Consumer<String> listener =
        line -> {
          if (line.equals("scan 7, 3 of 4 tasks done")) {
            HEARD.release();
          } else if (line.equals("on the driver")) {
            onDriver.release();
          }
        };
    // In a job group, the watch keeps a job running that is no work and must not be shown.
    context.setJobGroup("activity", "", false);
    try (Activity activity =
            new Activity(context.sc(), new RoundProgress(), Duration.ofMillis(5), listener);
        CancelWatch watch = new CancelWatch(context.sc())) {
      context.setJobDescription("SMOP: scan 7");
      JavaRDD<Boolean> job =
          context.parallelize(List.of(0, 1, 2, 3), 4).map(task -> task < 3 || arrives(HEARD));
      assertEquals(List.of(true, true, true, true), job.collect());
      onDriver.drainPermits();
      assertEquals(true, arrives(onDriver));
    } finally {
      context.clearJobGroup();
    }
  }

  @Test
  void aStepIsNamedWhileItLasts() throws InterruptedException {
    Semaphore named = new Semaphore(0);
    Semaphore unnamed = new Semaphore(0);
    Consumer<String> listener =
        line -> (line.equals("opening, on the driver") ? named : unnamed).release();
    try (Activity activity =
        new Activity(context.sc(), new RoundProgress(), Duration.ofMillis(5), listener)) {
      assertEquals(
          true, activity.during("opening", () -> assertDoesNotThrow(() -> arrives(named))));
      unnamed.drainPermits();
      assertEquals(true, arrives(unnamed));
    }
  }

  @Test
  void aRoundShowsItsPointsWhileAFitIsSolving() {
    assertEquals(
        "on the driver, 37 points solved in this round, 2 of 6 fits done",
        Activity.onDriver(new Counts(6, 2, 37)));
    assertEquals(
        "on the driver, 1 point solved in this round", Activity.onDriver(new Counts(1, 0, 1)));
    assertEquals("on the driver", Activity.onDriver(new Counts(6, 6, 90)));
  }

  /** The limit only keeps a failure from hanging. */
  private static boolean arrives(Semaphore signal) throws InterruptedException {
    return signal.tryAcquire(2, TimeUnit.MINUTES);
  }
}

package sparksmop.internal.spark.job;

import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/**
 * Counts the tasks of the jobs that the opening thread starts, until that thread closes it. It
 * listens to Spark, since reading and shuffling take stages that {@link Jobs} never sees.
 */
public final class RunningTasks extends SparkListener implements AutoCloseable {
  /** Tells our jobs from those of others who share the context. */
  private static final String OWNER = "smop.progress.owner";

  private final SparkContext context;
  private final String owner = UUID.randomUUID().toString();
  private final TreeMap<Integer, Stage> running = new TreeMap<>();

  /** The name is empty for a job that {@link Jobs} did not start. */
  private record Stage(String name, int tasks, int done) {
    Stage withOneMore() {
      return new Stage(name, tasks, Math.min(tasks, done + 1));
    }

    String describe() {
      return String.format(
          Locale.ROOT, "%s%,d of %,d tasks done", name.isEmpty() ? "" : name + ", ", done, tasks);
    }
  }

  private RunningTasks(SparkContext context) {
    this.context = context;
  }

  public static RunningTasks open(SparkContext context) {
    RunningTasks tasks = new RunningTasks(context);
    context.setLocalProperty(OWNER, tasks.owner);
    context.addSparkListener(tasks);
    return tasks;
  }

  /** Such as "scan 3, 12 of 64 tasks done", of the oldest stage that is running. */
  public synchronized Optional<String> describe() {
    return running.values().stream().findFirst().map(Stage::describe);
  }

  @Override
  public synchronized void onStageSubmitted(SparkListenerStageSubmitted event) {
    Properties properties = event.properties();
    if (properties == null || !owner.equals(properties.getProperty(OWNER))) {
      return;
    }
    String name = Jobs.nameOf(properties);
    if (!name.equals(HeldJob.NAME)) {
      running.put(event.stageInfo().stageId(), new Stage(name, event.stageInfo().numTasks(), 0));
    }
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd event) {
    if (event.taskInfo().successful()) {
      running.computeIfPresent(event.stageId(), (id, stage) -> stage.withOneMore());
    }
  }

  @Override
  public synchronized void onStageCompleted(SparkListenerStageCompleted event) {
    running.remove(event.stageInfo().stageId());
  }

  @Override
  public void close() {
    context.removeSparkListener(this);
    context.setLocalProperty(OWNER, null);
  }
}

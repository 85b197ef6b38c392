package sparksmop.cluster;

import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;

/** Slows or ends an executor when a job's local properties ask for it. */
public final class Mishaps implements SparkPlugin, ExecutorPlugin {
  /** Followed by an executor's id: the milliseconds that its tasks wait, unless killed sooner. */
  static final String DELAY = "test.delay.";

  /** The id of an executor that ends, as by SIGKILL, when it starts a task. */
  static final String HALT = "test.halt";

  private String id;

  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return this;
  }

  @Override
  public void init(PluginContext context, Map<String, String> extra) {
    id = context.executorID();
  }

  @Override
  public void onTaskStart() {
    TaskContext task = TaskContext.get();
    if (id.equals(task.getLocalProperty(HALT))) {
      Runtime.getRuntime().halt(1);
    }
    String delay = task.getLocalProperty(DELAY + id);
    long end = System.nanoTime() + (delay == null ? 0 : Long.parseLong(delay) * 1_000_000);
    while (System.nanoTime() - end < 0 && !task.isInterrupted()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }
}

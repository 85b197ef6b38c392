package sparksmop.cluster;

import java.io.File;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;

/**
 * Ends one executor's JVM in each phase, with no clean-up, as SIGKILL would. The victim is the
 * first to begin its second task of the phase, so finished work is lost with it. A replacement is
 * spared: it may hold no shuffle output, and then its death would not make Spark read the input.
 */
public final class ExecutorKiller implements SparkPlugin, ExecutorPlugin {
  private static final String FOLDER = "spark.test.killFolder";
  private static final int SIGKILL_STATUS = 137;

  /** Known by the descriptions of its jobs. */
  enum Phase {
    TRANSPOSITION("SMOP: transpose.*"),
    SOLVE("SMOP: scan ([2-9]|\\d\\d+)");

    final String jobs;

    Phase(String jobs) {
      this.jobs = jobs;
    }

    /** Exists once the phase has had its victim. */
    File marker(String folder) {
      return new File(folder, name());
    }
  }

  private final Set<Phase> begun = new HashSet<>();
  private String folder;
  private boolean hasReadRows;

  static List<String> settings(Path folder) {
    return List.of(
        "spark.plugins=" + ExecutorKiller.class.getName(),
        FOLDER + "=" + folder,
        // A replacement on its host would read the victim's shuffle files, and nothing be lost.
        "spark.shuffle.readHostLocalDisk=false");
  }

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
    folder = context.conf().get(FOLDER);
  }

  @Override
  public synchronized void onTaskStart() {
    String job = String.valueOf(TaskContext.get().getLocalProperty("spark.job.description"));
    hasReadRows |= job.equals("SMOP: read the rows");
    for (Phase phase : Phase.values()) {
      if (hasReadRows
          && job.matches(phase.jobs)
          && !begun.add(phase)
          && phase.marker(folder).mkdir()) {
        Runtime.getRuntime().halt(SIGKILL_STATUS);
      }
    }
  }
}

package sparksmop.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.spark.launcher.JavaModuleOptions;

/**
 * A master and three one-core workers, run from Maven's Spark jars, or from the Spark 3.5 that the
 * property smop.spark3Home names. Each worker has a loopback address of its own, since Spark places
 * tasks by host.
 */
final class StandaloneCluster implements AutoCloseable {
  private static final String SPARK_3 = System.getProperty("smop.spark3Home");
  private static final String HOST = "127.0.0.1";
  static final List<String> WORKER_HOSTS = List.of("127.0.0.2", "127.0.0.3", "127.0.0.4");
  static final Path TEST_CLASSES = Path.of("target/test-classes").toAbsolutePath();

  private final Path home;
  private final String sparkJars =
      SPARK_3 == null
          ? Files.readString(Path.of("target/spark.classpath")).strip()
          : SPARK_3 + "/jars/*";
  private final List<Process> processes = new ArrayList<>();
  private final int port;

  StandaloneCluster(Path home) throws IOException {
    this.home = home;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
  }

  void start() throws IOException, InterruptedException {
    // A worker insists on this folder, though the jars come from SPARK_DIST_CLASSPATH.
    Files.createDirectory(home.resolve("jars"));
    daemon(HOST, "master.Master", "--port", "" + port);
    awaitMaster();
    for (String host : WORKER_HOSTS) {
      String work = home.resolve(host).toString();
      daemon(host, "worker.Worker", "--cores", "1", "--memory", "2g", "--work-dir", work, url());
    }
  }

  /** Runs {@code ./submit.sh} to a successful end, with these Spark settings as "key=value". */
  EventLog submit(List<String> settings, String... arguments) throws Exception {
    Path events = Files.createTempDirectory(home, "events");
    List<String> command =
        new ArrayList<>(List.of(Path.of("submit.sh").toAbsolutePath().toString()));
    command.addAll(options(events, settings));
    command.add("--");
    command.addAll(List.of(arguments));
    return finish(command, events);
  }

  /** Runs a test's own driver program against the packaged jar. */
  EventLog submit(List<String> settings, Class<?> program, String... arguments) throws Exception {
    Path events = Files.createTempDirectory(home, "events");
    List<String> command =
        java("org.apache.spark.deploy.SparkSubmit", "-Xmx2g", "-XX:TieredStopAtLevel=1");
    command.addAll(options(events, settings));
    // The program is loaded beside Spark, so the product must be too.
    String classes = TEST_CLASSES + File.pathSeparator + jar();
    command.set(command.indexOf(sparkJars), sparkJars + File.pathSeparator + classes);
    command.addAll(List.of("--conf", "spark.executor.extraClassPath=" + classes));
    command.addAll(List.of("--class", program.getName(), jar()));
    command.addAll(List.of(arguments));
    return finish(command, events);
  }

  @Override
  public void close() {
    for (Process process : processes) {
      List<ProcessHandle> children = process.descendants().toList();
      process.destroyForcibly().onExit().join();
      children.forEach(ProcessHandle::destroyForcibly);
    }
  }

  private List<String> options(Path events, List<String> settings) {
    List<String> all =
        new ArrayList<>(
            List.of(
                "spark.ui.enabled=false",
                "spark.driver.host=" + HOST,
                "spark.cores.max=2",
                "spark.smop.maxCollectedBytes=0",
                // Short-lived executors start sooner without the optimising compiler.
                "spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
                "spark.scheduler.minRegisteredResourcesRatio=1",
                // A killed executor never comes back, so waiting for its files is time lost.
                "spark.shuffle.io.maxRetries=0",
                "spark.eventLog.enabled=true",
                "spark.eventLog.compress=false",
                "spark.eventLog.rolling.enabled=false",
                "spark.eventLog.logBlockUpdates.enabled=true",
                "spark.eventLog.dir=" + events.toUri()));
    all.addAll(settings);
    List<String> options = new ArrayList<>(List.of("--master", url()));
    all.forEach(setting -> options.addAll(List.of("--conf", setting)));
    return options;
  }

  private EventLog finish(List<String> command, Path events) throws Exception {
    Path log = Files.createTempFile(home, "driver", ".log");
    Process driver = launch(new ProcessBuilder(command), HOST, log);
    assertTrue(driver.waitFor(5, TimeUnit.MINUTES), "the driver hangs:\n" + Files.readString(log));
    assertEquals(0, driver.exitValue(), Files.readString(log));
    return EventLog.in(events);
  }

  private void daemon(String host, String mainClass, String... arguments) throws IOException {
    List<String> command =
        java(
            "org.apache.spark.deploy." + mainClass,
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dspark.master.rest.enabled=false");
    command.addAll(List.of("--host", host, "--webui-port", "0"));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("SPARK_HOME", home.toString());
    builder.environment().put("SPARK_DIST_CLASSPATH", sparkJars);
    builder.environment().put("SPARK_SCALA_VERSION", SPARK_3 == null ? "2.13" : "2.12");
    builder.environment().put("SPARK_LOCAL_DIRS", home.toString());
    launch(builder, host, home.resolve(host + ".log"));
  }

  private List<String> java(String mainClass, String... options) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(JavaModuleOptions.defaultModuleOptions().split(" ", -1)));
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", sparkJars, mainClass));
    return command;
  }

  private Process launch(ProcessBuilder builder, String host, Path log) throws IOException {
    builder.environment().put("SPARK_LOCAL_IP", host);
    if (SPARK_3 != null) {
      builder.environment().put("SPARK_HOME", SPARK_3);
    }
    builder.directory(home.toFile()).redirectErrorStream(true).redirectOutput(log.toFile());
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  /** A worker that finds no master waits many seconds before it tries again. */
  private void awaitMaster() throws IOException, InterruptedException {
    for (int attempt = 0; attempt < 600 && processes.get(0).isAlive(); attempt++) {
      try {
        new Socket(InetAddress.getLoopbackAddress(), port).close();
        return;
      } catch (ConnectException notYet) {
        Thread.sleep(100);
      }
    }
    throw new IOException("no master:\n" + Files.readString(home.resolve(HOST + ".log")));
  }

  private String url() {
    return "spark://" + HOST + ":" + port;
  }

  private static String jar() {
    return Path.of(SPARK_3 == null ? "target" : "target-spark-3.5", "spark-smop.jar")
        .toAbsolutePath()
        .toString();
  }
}

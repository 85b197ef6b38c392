package sparksmop.internal.cli.session;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;

/**
 * Says in one message that the master cannot be reached. Spark would try a standalone master for a
 * minute and YARN for 15, and then end in a stack trace about something else.
 */
final class Masters {
  private static final String STANDALONE = "spark://";
  private static final Duration CONNECT_LIMIT = Duration.ofSeconds(10);

  private static final Duration PAUSE = Duration.ofMillis(250);

  private Masters() {}

  /** Throws unless one of the master's addresses, where they are known, takes a connection. */
  static void requireListening(SparkConf conf, Duration grace) throws IOException {
    List<URI> addresses = addresses(conf);
    long deadline = System.nanoTime() + grace.toNanos();
    String fault = "";
    while (!addresses.isEmpty()) {
      for (URI address : addresses) {
        try (Socket socket = new Socket()) {
          socket.connect(
              new InetSocketAddress(address.getHost(), address.getPort()),
              (int) CONNECT_LIMIT.toMillis());
          return;
        } catch (IOException failure) {
          fault = address.getAuthority() + ": " + failure;
        }
      }
      if (System.nanoTime() - deadline > 0) {
        throw unreachable(conf, fault);
      }
      LockSupport.parkNanos(PAUSE.toNanos());
    }
  }

  /**
   * Throws if Spark stopped while starting because no standalone master answered, as when the port
   * is that of the master's web page.
   */
  static void explain(SparkConf conf, RuntimeException failedStart) throws IOException {
    if (conf.get("spark.master").startsWith(STANDALONE)
        && String.valueOf(failedStart.getMessage())
            .matches("(?s).*(stopped SparkContext|running MetricsSystem|has been stopped).*")) {
      throw unreachable(conf, "it did not accept the application");
    }
  }

  private static IOException unreachable(SparkConf conf, String fault) {
    String master = conf.get("spark.master");
    String remedy =
        master.startsWith(STANDALONE)
            ? "that --master is the spark:// address at the top of its web page"
            : "that HADOOP_CONF_DIR holds the cluster's yarn-site.xml";
    return new IOException(
        ("cannot reach the master %s (%s). Check that it is running, and %s. To run on this"
                + " machine alone, use --master 'local[*]'")
            .formatted(master, fault, remedy));
  }

  private static List<URI> addresses(SparkConf conf) {
    String master = conf.get("spark.master");
    String listed =
        master.startsWith(STANDALONE)
            ? master.substring(STANDALONE.length())
            : master.equals("yarn") ? resourceManager(conf) : "";
    List<URI> addresses =
        Arrays.stream(listed.split(",", -1))
            .filter(address -> address.matches("[\\w.-]+:\\d{1,5}"))
            .map(address -> URI.create("//" + address))
            .filter(address -> address.getHost() != null && address.getPort() <= 0xffff)
            .toList();
    // What cannot be parsed here is left to Spark.
    return addresses.size() == listed.split(",", -1).length ? addresses : List.of();
  }

  /** Empty where YARN itself runs the driver, or chooses among several managers. */
  private static String resourceManager(SparkConf conf) {
    Configuration yarn = SparkHadoopUtil.get().newConfiguration(conf);
    yarn.addResource("yarn-default.xml");
    yarn.addResource("yarn-site.xml");
    boolean unknown =
        conf.get("spark.submit.deployMode", "client").equals("cluster")
            || yarn.getBoolean("yarn.resourcemanager.ha.enabled", false)
            || yarn.getBoolean("yarn.federation.enabled", false);
    return unknown ? "" : yarn.getTrimmed("yarn.resourcemanager.address", "");
  }
}

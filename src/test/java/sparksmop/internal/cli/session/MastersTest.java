package sparksmop.internal.cli.session;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import org.apache.spark.SparkConf;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import sparksmop.internal.cli.ExitStatus;

class MastersTest {
  /** Holds a port without listening, so that no other program can be behind it. */
  private final Socket closedPort = new Socket();

  private String closed = "";

  @BeforeEach
  void reserveAPort() throws IOException {
    closedPort.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    closed = "127.0.0.1:" + closedPort.getLocalPort();
  }

  @AfterEach
  void releaseIt() throws IOException {
    closedPort.close();
  }

  @Test
  void aStandaloneMasterThatIsDownGetsOneMessage() {
    assertUnreachable(master("spark://" + closed), "spark:// address");
  }

  @Test
  void soDoesYarn() {
    assertUnreachable(yarn(), "HADOOP_CONF_DIR");
  }

  @Test
  void oneOfSeveralMastersIsEnough() throws IOException {
    try (ServerSocket open = new ServerSocket()) {
      open.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      assertPasses(master("spark://" + closed + ",127.0.0.1:" + open.getLocalPort()));
    }
  }

  @Test
  void whatCannotBeKnownIsLeftToSpark() {
    assertPasses(master("local[2]"));
    assertPasses(yarn().set("spark.submit.deployMode", "cluster"));
    assertPasses(yarn().set("spark.hadoop.yarn.resourcemanager.ha.enabled", "true"));
  }

  @Test
  void onlyAStartThatNoMasterAnsweredIsBlamedOnTheMaster() throws IOException {
    SparkConf conf = master("spark://" + closed);
    var stopped = new IllegalStateException("Cannot call methods on a stopped SparkContext.");
    String message =
        assertThrows(IOException.class, () -> Masters.explain(conf, stopped)).getMessage();
    assertTrue(message.contains("did not accept"), message);
    Masters.explain(conf, new IllegalArgumentException("Executor memory must be at least"));
  }

  private SparkConf yarn() {
    return master("yarn").set("spark.hadoop.yarn.resourcemanager.address", closed);
  }

  private static SparkConf master(String master) {
    return new SparkConf(false).setMaster(master);
  }

  private static void assertPasses(SparkConf conf) {
    assertDoesNotThrow(() -> Masters.requireListening(conf, Duration.ZERO));
  }

  private void assertUnreachable(SparkConf conf, String remedy) {
    ExitStatus status =
        ExitStatus.of(
            assertThrows(IOException.class, () -> Masters.requireListening(conf, Duration.ZERO)));
    assertEquals(ExitStatus.FAILED, status.code(), "a retry may mend it");
    assertNull(status.cause(), "no stack trace");
    assertTrue(status.message().contains(closed), status.message());
    assertTrue(status.message().contains(remedy), status.message());
  }
}

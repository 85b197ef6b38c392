package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.internal.store.folder.FaultyFileSystem;
import sparksmop.internal.store.folder.Json;
import sparksmop.testing.TestSpark;

@EnabledOnOs(OS.LINUX)
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
class FullDiskTest {
  /** Every write to this device fails as on a full disk. */
  static final Path FULL = Path.of("/dev/full");

  @Test
  void aFileThatDoesNotFitIsNamedWithoutATrace(@TempDir Path scratch) throws IOException {
    Path file = Files.createSymbolicLink(scratch.resolve("summary.json"), FULL);
    IOException failure =
        assertThrows(
            IOException.class, () -> Json.write(FaultyFileSystem.sound(file), Json.object()));
    ExitStatus outcome = ExitStatus.of(failure);
    assertEquals(ExitStatus.FAILED, outcome.code());
    assertTrue(outcome.message().startsWith("cannot write " + file), outcome.message());
    assertNull(outcome.cause());
  }

  @Test
  void aTaskThatFillsTheScratchDiskGetsAdviceWithoutATrace() {
    JavaRDD<Integer> tasks =
        JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext())
            .parallelize(new ArrayList<>(List.of(1)), 1);
    Exception failure =
        assertThrows(
            Exception.class, () -> tasks.foreach(size -> Files.write(FULL, new byte[size])));
    assertTrue(ExitStatus.of(failure).message().contains("spark.local.dir"));
    assertNull(ExitStatus.of(failure).cause());
  }
}

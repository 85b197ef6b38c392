package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SIGKILL for a real driver process. CrashTest covers every other step in one JVM. */
@Tag("slow")
class KilledDriverTest {
  private static final Path KILN = Path.of("examples/kiln.csv").toAbsolutePath();
  private static final String SOLVE = Run.KILN.replace("examples/kiln.csv", "{}") + " --output {}";

  @TempDir Path scratch;

  @Test
  void inMidSolveTheRerunResumes() throws Exception {
    killBefore("rename checkpoint-", "");
    assertFalse(Files.exists(out()));
    assertRerunResumes("");
  }

  @Test
  void inMidPathTheRerunResumes() throws Exception {
    String path =
        "path --input {} --label strength --poly-degree 6 --intercept --folds 2 --output {}";
    kill(path, "rename checkpoint-", "");
    Run.of(path, KILN, out()).exits(0);
    assertTrue(Run.summary(out()).get("resumed").asBoolean());
  }

  @Test
  void whileWritingTheOldResultStays() throws Exception {
    String old = writeOld();
    killBefore("create dual.csv", "--overwrite");
    assertEquals(old, Files.readString(out().resolve("summary.json")));
    assertRerunResumes("--overwrite");
  }

  @Test
  void betweenTheRenamesTheOldResultIsStillReadAndComesBack() throws Exception {
    String old = writeOld();
    killBefore("rename new-", "--overwrite");
    assertFalse(Files.exists(out()));
    Run.of("predict --model {} --input {} --output {}", out(), KILN, scratch.resolve("p")).exits(0);
    Run.of(SOLVE, KILN, out()).isRefused("--overwrite");
    assertEquals(old, Files.readString(out().resolve("summary.json")));
    assertRerunResumes("--overwrite");
  }

  @Test
  void aPoliteSignalGetsNoStackTrace() throws Exception {
    String[] words =
        Run.words(
            "--driver-memory 1g -- fit --input {} --label strength --poly-degree 9 --output {}",
            KILN,
            out());
    try (Script driver = Script.start(Script.SUBMIT, scratch, Map.of(), words)) {
      driver.await("loaded ");
      driver.process().destroy();
      String said = driver.finish().exits(128 + 15).err();
      assertFalse(said.contains("Exception"), said);
    }
    assertFalse(Files.exists(out()));
  }

  private Path out() {
    return scratch.resolve("out");
  }

  private String writeOld() throws IOException {
    Run.of("solve --input {} --label strength --intercept --rho 40 --output {}", KILN, out())
        .exits(0);
    return Files.readString(out().resolve("summary.json"));
  }

  private void killBefore(String step, String flags) throws IOException, InterruptedException {
    kill(SOLVE, step, flags);
  }

  private void kill(String command, String step, String flags)
      throws IOException, InterruptedException {
    String[] words =
        Run.words(
            "--driver-class-path {} --conf {} --conf {} -- "
                + command
                + " --checkpoint-interval 0 "
                + flags,
            Path.of("target/test-classes").toAbsolutePath(),
            "spark.hadoop.fs.pausing.impl=" + PausingFileSystem.class.getName(),
            "spark.hadoop.pausing.before=" + step,
            KILN,
            "pausing://" + out());
    try (Script driver = Script.start(Script.SUBMIT, scratch, Map.of(), words)) {
      driver.await(PausingFileSystem.PAUSED);
      assertEquals(128 + 9, driver.process().destroyForcibly().waitFor());
    }
  }

  private void assertRerunResumes(String flags) throws IOException {
    Run.of(SOLVE + " " + flags, KILN, out()).exits(0);
    assertTrue(Run.summary(out()).get("resumed").asBoolean());
    assertFalse(Files.exists(scratch.resolve(".out.smop")));
  }
}

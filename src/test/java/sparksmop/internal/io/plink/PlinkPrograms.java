package sparksmop.internal.io.plink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Debian's PLINK 1.9 and plink2, as references. */
public final class PlinkPrograms {
  private PlinkPrograms() {}

  /** Runs shell commands, in which the two are called plink and plink2. */
  public static void shell(Path place, String commands) throws Exception {
    assumeInstalled(Path.of("/usr/bin/plink1.9"), "plink1.9");
    assumeInstalled(Path.of("/usr/bin/plink2"), "plink2");
    String programs =
        "plink() { plink1.9 --memory 64 \"$@\"; }; plink2() { command plink2 --memory 640 --threads 1 \"$@\"; }\n";
    Process shell =
        new ProcessBuilder("bash", "-ec", programs + commands)
            .directory(place.toFile())
            .redirectErrorStream(true)
            .start();
    String log = new String(shell.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, shell.waitFor(), log);
  }

  public static void assumeInstalled(Path file, String debianPackage) {
    assertTrue(
        Files.exists(file) || System.getenv("CI") == null, "CI must install " + debianPackage);
    assumeTrue(Files.exists(file), "install Debian's " + debianPackage + " to run this test");
  }
}

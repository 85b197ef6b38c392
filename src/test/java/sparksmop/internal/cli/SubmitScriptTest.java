package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SubmitScriptTest {
  @TempDir Path scratch;

  @Test
  void solvesQuietlyThroughALinkInAnyFolder() throws Exception {
    Path folder = Files.createDirectory(scratch.resolve("my data"));
    Path link =
        Files.createSymbolicLink(
            folder.resolve("smop"), folder.toRealPath().relativize(Script.SUBMIT));
    Files.writeString(folder.resolve("a b.svm"), "2 1:1\n1 1:1\n");
    String[] words = Run.words("solve --input {} --rho 0.1 --output {}", "a b.svm", "a result");
    Run run = Script.start(link, folder, Map.of(), words).finish().exits(3).says("vector kernels");
    assertFalse(run.err().matches("(?s).* (INFO|WARN|ERROR) .*"), run.err());
    assertEquals("infeasible", Run.summary(folder.resolve("a result")).get("status").asText());
  }

  @Test
  void badInputMetInATaskIsOneMessage() throws Exception {
    Files.writeString(scratch.resolve("bad.svm"), "1 1:1\n".repeat(50_000) + "1 1:NaN\n");
    Run run = submit("solve --input bad.svm --rho 1 --output out");
    run.isRefused("line 50001");
    assertEquals(1, run.err().lines().filter(line -> line.contains("50001")).count(), run.err());
  }

  @Test
  void aUsageErrorIsQuietToo() throws Exception {
    Run run = submit("solve --rho 1");
    run.isRefused("--input");
    assertFalse(run.err().contains("INFO"), run.err());
  }

  @Test
  void runningOutOfMemoryGivesAdvice() throws Exception {
    Run run = submit("--driver-memory 600m -- generate --rows 1 --columns 50000000 --output out");
    run.exits(1).says("out of memory").says("--driver-memory");
    assertFalse(run.err().contains("\tat "), run.err());
    assertFalse(Files.exists(scratch.resolve("out")));
  }

  @Test
  void fiveHundredLabelsSolveTogetherInASmallHeap() throws Exception {
    List<String> labels = IntStream.range(0, 500).mapToObj(k -> "y" + k).toList();
    StringBuilder table = new StringBuilder(String.join(",", labels));
    IntStream.range(0, 200).forEach(j -> table.append(",x").append(j));
    Random random = new Random(1);
    for (int row = 0; row < 500; row++) {
      double[] x = DoubleStream.generate(random::nextGaussian).limit(200).toArray();
      DoubleStream y =
          IntStream.range(0, 500).mapToDouble(k -> 2 * x[k % 10] + random.nextGaussian());
      table
          .append('\n')
          .append(
              DoubleStream.concat(y, Arrays.stream(x))
                  .mapToObj(Double::toString)
                  .collect(Collectors.joining(",")));
    }
    Files.writeString(scratch.resolve("t.csv"), table);
    submit(
            "--driver-memory 512m -- solve --input t.csv --penalty multi-task --intercept"
                + " --rho-ratio 0.6 --output out --label "
                + String.join(" --label ", labels))
        .exits(0)
        .says("10 of 200 columns chosen");
  }

  @Test
  void anInstalledSparkGetsTheOptionsAndKeepsItsOwnDefaults() throws Exception {
    Path project = mockProject();
    String jar = project.toRealPath().resolve("target/spark-smop.jar").toString();
    List<String> local =
        mocked(project, "--conf {} -- solve {}", "a=b c", "").finish().out().lines().toList();
    assertTrue(local.get(0).matches("heap=\\d+m"), local.get(0));
    assertEquals(
        List.of("--conf", "a=b c", "--class", "sparksmop.Main", jar, "solve", ""),
        local.subList(1, local.size()));

    mocked(project, "--master=yarn -- solve").finish().says("heap=\n");
    Files.writeString(write(scratch, "spark/conf/spark-defaults.conf"), "spark.master  yarn\n");
    mocked(project, "solve").finish().says("heap=\n");
    mocked(project, "--master yarn solve").finish().isRefused("put --");
  }

  @Test
  void buildsOnceWhenMissingOrStale() throws Exception {
    Path project = mockProject();
    Script first = mocked(project, "solve");
    Run second = mocked(project, "solve").finish().exits(0);
    assertFalse((first.finish().exits(0).out() + second.out()).contains("chatter"));
    assertEquals(1, Files.readAllLines(project.resolve("builds")).size());

    Files.setLastModifiedTime(project.resolve("target/spark-smop.jar"), FileTime.fromMillis(0));
    Path broken = Files.createFile(project.resolve("broken"));
    mocked(project, "solve").finish().exits(1).says("the build failed");
    Files.delete(broken);
    mocked(project, "solve").finish().exits(0).says("chatter");
    assertEquals(3, Files.readAllLines(project.resolve("builds")).size());
  }

  private Run submit(String line) throws IOException, InterruptedException {
    return Script.start(Script.SUBMIT, scratch, Map.of(), Run.words(line)).finish();
  }

  /** The real script in an empty project, with an mvn and a spark-submit that only report. */
  private Path mockProject() throws IOException {
    Path project = scratch.resolve("the project");
    for (String file :
        List.of(
            "pom.xml",
            "src/main/java/A.java",
            "conf/defaults.conf",
            "conf/local.conf",
            "conf/log4j2.properties")) {
      write(project, file);
    }
    executable(write(project, "submit.sh"), Files.readString(Script.SUBMIT));
    executable(
        write(scratch, "spark/bin/spark-submit"),
        "#!/bin/sh\nprintf '%s\\n' \"heap=$SPARK_DRIVER_MEMORY\" \"$@\"\n");
    executable(
        write(scratch, "bin/mvn"),
        """
        #!/bin/sh
        echo chatter | tee -a builds
        sleep 0.3
        touch target/spark-smop.jar target/spark.classpath
        test ! -e broken
        """);
    return project;
  }

  private Script mocked(Path project, String line, Object... values) throws IOException {
    Map<String, String> environment =
        Map.of(
            "SPARK_HOME",
            scratch.resolve("spark").toString(),
            "SPARK_CONF_DIR",
            "",
            "SPARK_DRIVER_MEMORY",
            "",
            "PATH",
            scratch.resolve("bin") + ":" + System.getenv("PATH"));
    return Script.start(
        project.resolve("submit.sh"), scratch, environment, Run.words(line, values));
  }

  private static Path write(Path folder, String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.createFile(folder.resolve(name));
  }

  private static void executable(Path file, String text) throws IOException {
    assertTrue(Files.writeString(file, text).toFile().setExecutable(true));
  }
}

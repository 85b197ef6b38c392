package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Folders that release b45a59f wrote. They are never regenerated: every release must open them. */
class FormatB45a59fTest {
  private static final Path FIXTURES = Path.of("src/test/resources/release-b45a59f");
  private static final Path RESULTS = FIXTURES.resolve("results");

  @TempDir Path scratch;

  /** A result knows a .bed by its size and its time, which git does not keep. */
  @BeforeAll
  static void restoreTheTimeOfTheGenotypes() throws IOException {
    Files.setLastModifiedTime(
        FIXTURES.resolve("cohort.bed"), FileTime.from(Instant.parse("2023-11-14T22:13:20Z")));
  }

  static Stream<Arguments> results() throws IOException {
    return commands("results.txt");
  }

  static Stream<Arguments> checkpoints() throws IOException {
    return commands("checkpoints.txt");
  }

  static Stream<String> predictions() {
    return Stream.of(FIXTURES.resolve("predictions").toFile().list()).sorted();
  }

  @ParameterizedTest
  @MethodSource("predictions")
  void aResultPredictsWhatItDid(String file) throws IOException {
    String[] parts = file.split("\\.", -1);
    Path model = RESULTS.resolve(parts[0]);
    StringBuilder flags = new StringBuilder(parts.length > 2 ? "--" + parts[1] : "");
    JsonNode settings = Run.summary(model).get("settings");
    for (String flag : List.of("input", "labels", "id")) {
      if (settings.has(flag)) {
        flags.append(" --").append(flag).append('=').append(settings.get(flag).asText());
      }
    }
    Path out = scratch.resolve("out");
    Run.of("predict --model {} --output {} " + flags, model, out).exits(0);

    String[] expected = cells(FIXTURES.resolve("predictions").resolve(file));
    String[] found = cells(out.resolve("predictions.csv"));
    assertEquals(expected.length, found.length);
    for (int i = 0; i < expected.length; i++) {
      if (NumberUtils.isCreatable(expected[i])) {
        assertEquals(Double.parseDouble(expected[i]), Double.parseDouble(found[i]), 1e-12);
      } else {
        assertEquals(expected[i], found[i]);
      }
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("results")
  void aResultIsVerified(String name) {
    Run.of("verify --model {}", RESULTS.resolve(name)).exits(0).says("verified: optimal");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("results")
  void aResultIsAWarmStartAndCanBeReplaced(String name, String command) throws IOException {
    Path out = scratch.resolve("out");
    FileUtils.copyDirectory(RESULTS.resolve(name).toFile(), out.toFile());
    Run run = Run.of(command + " --warm-start {} --output {} --overwrite", out, out).exits(0);
    assertFalse(run.err().contains("this input lacks"), run.err());

    // The points of an adaptive path are the solver's to choose.
    if (command.startsWith("solve") || command.contains("--rho-ratios")) {
      List<JsonNode> stored = Run.summary(RESULTS.resolve(name)).findValues("objective");
      List<JsonNode> found = Run.summary(out).findValues("objective");
      assertEquals(stored.size(), found.size());
      assertBeginsWith(stored, found);
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("checkpoints")
  void aCheckpointResumes(String name, String command) throws IOException {
    File area = FIXTURES.resolve("checkpoints").resolve(name).toFile();
    FileUtils.copyDirectory(area, scratch.resolve(".out.smop").toFile());
    Path out = scratch.resolve("out");
    Run.of(command + " --output {}", out).exits(0).says("resuming");
    Run.of("verify --model {}", out).exits(0);

    List<JsonNode> saved = new ObjectMapper().readTree(area.listFiles()[0]).findValues("points");
    assertEquals(command.startsWith("path"), !saved.isEmpty());
    List<JsonNode> finished =
        Run.summary(out).findValues("points").stream().filter(JsonNode::isArray).toList();
    for (int label = 0; label < saved.size(); label++) {
      assertBeginsWith(
          saved.get(label).findValues("intercept"), finished.get(label).findValues("intercept"));
    }
  }

  private static void assertBeginsWith(List<JsonNode> expected, List<JsonNode> found) {
    assertTrue(!expected.isEmpty() && expected.size() <= found.size(), found.toString());
    for (int i = 0; i < expected.size(); i++) {
      double value = expected.get(i).asDouble();
      assertEquals(value, found.get(i).asDouble(), 1e-4 * Math.abs(value));
    }
  }

  private static Stream<Arguments> commands(String list) throws IOException {
    return Files.readAllLines(FIXTURES.resolve(list)).stream()
        .map(line -> line.replace("@", FIXTURES + "/").split(": ", 2))
        .map(parts -> arguments(parts[0], parts[1]));
  }

  private static String[] cells(Path table) throws IOException {
    return Files.readString(table).split(",|\\R", -1);
  }
}

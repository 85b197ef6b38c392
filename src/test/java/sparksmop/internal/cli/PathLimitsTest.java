package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The default path, the ways in which it ends, and its checkpoints. */
class PathLimitsTest {
  private static final String PATH =
      "path --label strength --poly-degree 6 --intercept --standardize --folds 3 --output {} --input ";
  private static final String KILN = PATH + "examples/kiln.csv";

  @TempDir Path scratch;

  @Test
  void theDefaultPathSaysHowWellItFitsAndWhyItStopped() throws IOException {
    Run run = Run.of(KILN, out()).exits(0).says("in all 3 folds");
    JsonNode summary = Run.summary(out());
    assertTrue(run.out().startsWith("strength: "), run.out());
    assertTrue(run.out().indexOf("validated") < run.out().indexOf("optimal:"), run.out());
    assertNotEquals("end_of_grid", summary.get("stop").asText());
    assertFalse(summary.get("settings").has("points"));
    assertEquals(
        1 - Math.pow(summary.get("rhoRatio").asDouble(), 2),
        summary.get("rSquared").asDouble(),
        1e-5);
    double[] errors = Run.numbers(out().resolve("points.csv"), "validationError");
    assertEquals(
        Arrays.stream(errors).min().orElseThrow(), summary.get("validationError").asDouble());

    List<String> duals = List.of(Files.readAllLines(out().resolve("dual.csv")).get(0).split(","));
    assertTrue(
        duals.size() <= 3 && duals.contains("point" + summary.get("chosenPoint")), duals::toString);
  }

  @Test
  void aLimitOnColumnsEndsThePathAndOneOnTimeLeavesItUnfinished() throws IOException {
    Run.of(KILN + " --max-non-zeros 3", out()).exits(0);
    assertEquals("max_non_zeros", Run.summary(out()).get("stop").asText());
    assertTrue(
        Arrays.stream(Run.numbers(out().resolve("points.csv"), "nonZeros")).allMatch(n -> n <= 3));

    Run.of(KILN + " --time-limit 0 --overwrite", out()).exits(4).says("time limit");
    assertEquals("not_converged", Run.summary(out()).get("status").asText());
    assertEquals("limit", Run.summary(out()).get("stop").asText());
  }

  @Test
  void aFailedPathResumesOnTheSameRowsInTheSameOrderOnly() throws IOException {
    FailingRun.leaveCheckpoint(out(), KILN, out());
    List<String> lines = new ArrayList<>(Files.readAllLines(Path.of("examples/kiln.csv")));
    Collections.swap(lines, 1, 2);
    Path swapped = Files.write(scratch.resolve("swapped.csv"), lines);
    Run.of(PATH + "{}", out(), swapped).isRefused("other data");
    Run.of(KILN + " --seed 1", out()).isRefused("differed in its seed");

    Run.of(KILN, out()).exits(0).says("resuming");
    Path fresh = scratch.resolve("fresh");
    Run.of(KILN, fresh).exits(0);
    assertTrue(Run.summary(out()).get("resumed").asBoolean());
    assertArrayEquals(
        Run.numbers(fresh.resolve("points.csv"), "validationError"),
        Run.numbers(out().resolve("points.csv"), "validationError"),
        1e-2);
    assertFalse(Files.exists(scratch.resolve(".out.smop")));
  }

  private Path out() {
    return scratch.resolve("out");
  }
}

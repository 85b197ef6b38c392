package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VerifyTest {
  private static final Path KILN = Path.of("examples/kiln.csv");
  private static final String FIT = " --label strength --intercept --input {} --output {}";

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      solve --noise-sd 0.2 --poly-degree 3 --standardize                 | 0
      solve --sqrt-lasso --poly-degree 2 --non-negative                  | 0
      solve --rho-ratio 0.3 --poly-degree 3 --penalty slope              | 0
      solve --lambda 9 --penalty sparse-group --group-size 5             | 0
      solve --rho-ratio 0.6 --penalty elastic-net --l1-ratio 0.3         | 0
      solve --rho-ratio 0.6 --penalty fused                              | 0
      solve --rho 1                                                      | 3
      path --folds 2 --poly-degree 2 --max-non-zeros 8                   | 0
      """)
  void aTrueResultIsVerified(String command, int code) {
    Run.of(command + FIT, KILN, out()).exits(code);
    Run.of("verify --model {}", out()).exits(0).says("verified");
  }

  @Test
  void aLogisticResultNamesItsClassesAndIsVerified() throws IOException {
    Path data =
        Files.writeString(
            scratch.resolve("a.csv"), "a,b,strength\n1,0,2\n2,1,2\n0,1,1\n1,3,1\n2,2,2\n");
    Run.of("solve --loss logistic --rho-ratio 0.5" + FIT, data, out())
        .exits(0)
        .says("2 is positive");
    assertEquals("[\"1\",\"2\"]", Run.summary(out()).get("classes").toString());
    assertEquals(1, Run.summary(out()).get("areaUnderRoc").asDouble());
    Run.of("verify --model {}", out()).exits(0);
  }

  @Test
  void aChangedCoefficientDualVectorTargetOrCellFails() throws IOException {
    Run.of("solve --rho-ratio 0.5" + FIT, KILN, out()).exits(0);
    Path copy = Files.copy(KILN, scratch.resolve("moved.csv"));
    Run.of("verify --model {} --input {}", out(), copy).exits(0).says("scans: 1");

    assertFailsWith(out().resolve("coefficients.csv"), 1.0001, "the objective is");
    assertFailsWith(out().resolve("dual.csv"), -3, "lower bound of only");
    Run.of("verify --model {} --rho-ratio 0.49", out()).exits(5).says("longer than rho");
    scaleOneNumber(copy, 1.0001);
    Run.of("verify --model {} --input {}", out(), copy).exits(5).says("not the data");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve --rho-ratio 0.7",
        "solve --rho-ratio 0.7 --penalty multi-task",
        "path --folds 2 --max-non-zeros 4"
      })
  void severalLabelsEachHaveTheirFilesAndStartARerun(String command) throws IOException {
    Path data =
        Files.writeString(
            scratch.resolve("a.csv"),
            "a,b,y,strength\n1,0,2,1\n2,1,4,0\n0,1,1,3\n1,3,1,5\n2,2,5,2\n3,1,7,1\n");
    Run.of(command + " --label y" + FIT, data, out()).exits(0).says("y: ").says("strength: ");
    assertEquals("strength", Run.summary(out()).at("/labels/1/label").asText());
    assertEquals(command.contains("multi-task"), Run.summary(out()).has("objective"));
    assertTrue(Files.exists(out().resolve("label1-coefficients.csv")));
    Run.of("verify --model {}", out()).exits(0);
    Run.of(command + " --label y" + FIT + " --overwrite --warm-start {}", data, out(), out())
        .exits(0);
  }

  @Test
  void aResultOfTheFirstReleaseIsVerified() {
    Path fixtures = Path.of("src/test/resources/results-v1");
    Run.of("verify --model {} --input {}", fixtures.resolve("path"), fixtures.resolve("data.csv"))
        .exits(0);
  }

  private Path out() {
    return scratch.resolve("out");
  }

  private void assertFailsWith(Path file, double factor, String words) throws IOException {
    String original = Files.readString(file);
    scaleOneNumber(file, factor);
    assertTrue(
        Run.of("verify --model {}", out()).exits(5).out().replaceAll("\\s+", " ").contains(words));
    Files.writeString(file, original);
  }

  /** The last cell of the first row. */
  private static void scaleOneNumber(Path table, double factor) throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(table));
    int cut = lines.get(1).lastIndexOf(',') + 1;
    lines.set(
        1,
        lines.get(1).substring(0, cut) + factor * Double.parseDouble(lines.get(1).substring(cut)));
    Files.write(table, lines);
  }
}

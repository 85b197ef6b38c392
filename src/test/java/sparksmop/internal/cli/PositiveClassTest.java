package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The class that is named is the one whose probability rises with a, whatever it is called. */
class PositiveClassTest {
  private static final String SOLVE =
      "solve --loss logistic --intercept --lambda 0.5 --input {} --output {} ";

  /** A feature, and whether the row is of the class that goes with high values. */
  private static final int[][] ROWS = {{1, 0}, {2, 0}, {3, 1}, {4, 0}, {5, 1}, {6, 1}, {7, 1}};

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "case, ctrl, CTRL, ctrl",
    "dog, cat, cat, cat",
    "2, 1, 1.0, 1",
    "1, 2, 2, 2",
    "1, -1, -1, -1",
    "TRUE, FALSE, false, 0"
  })
  void theNamedClassIsPositive(String low, String high, String named, String stored)
      throws IOException {
    Path table = write("a.csv", "a,label", row -> row[0] + "," + (row[1] == 1 ? high : low));
    assertHighIsPositive(table, "--positive-class=" + named, stored);
  }

  @Test
  void soItIsInLibsvm() throws IOException {
    assertHighIsPositive(
        write("a.svm", "", row -> (row[1] == 1 ? "-1" : "+1") + " 1:" + row[0]),
        "--positive-class -1",
        "-1");
  }

  @ParameterizedTest
  @CsvSource({
    "--positive-class cat, cat 1 1",
    "--positive-class 0, dog 0 0",
    "--positive-class dog --positive-class 0 --positive-class 1, dog 0 1"
  })
  void aClassAppliesToTheLabelsThatHaveIt(String flags, String positives) throws IOException {
    Path table =
        write("a.csv", "a,pet,u,v", row -> row[0] + (row[1] == 1 ? ",cat,0,1" : ",dog,1,0"));
    Path fit = folder.resolve("fit");
    Run.of(SOLVE + "--label pet --label u --label v " + flags, table, fit).exits(0);
    List<String> expected = List.of(positives.split(" ", -1));
    List<String> high = List.of("cat", "0", "1");
    for (int label = 0; label < 3; label++) {
      assertEquals(
          expected.get(label),
          Run.summary(fit).get("labels").get(label).get("classes").get(1).asText());
      double slope = Run.numbers(fit.resolve("label" + label + "-coefficients.csv"), "value")[0];
      assertEquals(expected.get(label).equals(high.get(label)), slope > 0);
    }
    Run.of("verify --model {}", fit).exits(0);
  }

  @Test
  void aClassThatCannotBeUsedIsRefused() throws IOException {
    Path table = write("a.csv", "a,label", row -> row[0] + "," + row[1]);
    Path none = folder.resolve("none");
    Run.of(SOLVE + "--positive-class 2", table, none)
        .isRefused("is '2', but the classes are '0', '1'");
    Run.of(SOLVE + "--positive-class 0 --positive-class 1", table, none)
        .isRefused("names both '0' and '1'");
    Run.of("solve --lambda 1 --positive-class 0 --input {} --output {}", table, none)
        .isRefused("only with --loss logistic");
  }

  private void assertHighIsPositive(Path input, String flags, String positive) throws IOException {
    Path plain = folder.resolve("plain");
    Run.of(SOLVE, write("plain.csv", "a,label", row -> row[0] + "," + row[1]), plain).exits(0);
    Path fit = folder.resolve("fit");
    Run.of(SOLVE + flags, input, fit).exits(0);
    assertEquals(positive, Run.summary(fit).get("classes").get(1).asText());
    assertArrayEquals(
        Run.numbers(plain.resolve("coefficients.csv"), "value"),
        Run.numbers(fit.resolve("coefficients.csv"), "value"),
        1e-9);
    Run.of("verify --model {}", fit).exits(0);
    Path out = folder.resolve("out");
    Run.of("predict --model {} --input {} --output {}", fit, input, out).exits(0);
    assertEquals(positive, Run.column(out.resolve("predictions.csv"), "class").get(6));
    // Of the 12 pairs of a high and a low row, only 3 and 4 are out of order.
    assertEquals(11.0 / 12, Run.summary(out).get("areaUnderRoc").asDouble(), 1e-12);
  }

  private Path write(String name, String header, Function<int[], String> line) throws IOException {
    return Files.write(
        folder.resolve(name), Stream.concat(Stream.of(header), Stream.of(ROWS).map(line)).toList());
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.testing.SharedData;

/** Small inputs whose right answers were found independently, under both solvers. */
class CasesTest {
  /** A residual within 1e-6 of rho moves the optimum by several times that. */
  private static final double TOLERANCE = 2e-5;

  @TempDir Path scratch;

  @TestFactory
  Stream<DynamicTest> cases() throws IOException {
    return cases(SharedData.path("cases/cases.tsv"));
  }

  @TestFactory
  Stream<DynamicTest> tables() throws IOException {
    return cases(SharedData.path("cases/tables.tsv"));
  }

  @TestFactory
  Stream<DynamicTest> models() throws IOException {
    return cases(SharedData.path("cases/models.tsv"));
  }

  @TestFactory
  Stream<DynamicTest> families() throws IOException {
    return cases(SharedData.path("cases/families.tsv"));
  }

  @TestFactory
  Stream<DynamicTest> text() throws IOException {
    return cases(SharedData.path("cases/text.tsv"));
  }

  private Stream<DynamicTest> cases(Path table) throws IOException {
    return Files.readAllLines(table).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .flatMap(
            cells ->
                Stream.of("", " --solver smop")
                    .map(
                        solver ->
                            dynamicTest(
                                cells[0] + solver,
                                () -> check(table, cells[1], cells[2] + solver, cells[3]))));
  }

  private void check(Path table, String input, String options, String expected) throws IOException {
    Path parent = Files.createTempDirectory(scratch, "case");
    Path out = parent.resolve("out");
    Stream<Object> files =
        Arrays.stream(Run.words(options))
            .filter(word -> word.startsWith("@"))
            .map(word -> table.resolveSibling(word.substring(1)));
    Run run =
        Run.of(
            "solve --input {} --output {} " + options.replaceAll("@\\S+", "{}"),
            Stream.concat(Stream.of(table.resolveSibling(input), out), files).toArray());

    String[] expectation = expected.split(" ", 2);
    if (expectation[0].equals("error")) {
      run.isRefused(expectation[1]);
      assertEquals(0, parent.toFile().list().length);
      return;
    }
    boolean optimal = expectation[0].equals("optimal");
    run.exits(optimal ? 0 : 3);
    JsonNode summary = Run.summary(out);
    double value = Double.parseDouble(expectation[1]);
    assertEquals(expectation[0], summary.get("status").asText());
    assertEquals(
        value,
        summary.get(optimal ? "objective" : "smallestResidualNorm").asDouble(),
        TOLERANCE * value);
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DefaultFitJobTest {
  @TempDir Path scratch;
  private Path table;

  @BeforeEach
  void writeTable() throws IOException {
    Random random = new Random(1);
    List<String> lines =
        new ArrayList<>(List.of("a,b,number,flag,answer,grade,visits,colour,days,died"));
    for (int row = 0; row < 90; row++) {
      double a = random.nextGaussian();
      double y = a + random.nextGaussian();
      int third = y < -0.6 ? 0 : y < 0.6 ? 1 : 2;
      lines.add(
          "%s,%s,%s,%s,%s,%s,%s,%s,%s,%s"
              .formatted(
                  a,
                  100 * random.nextGaussian(),
                  y,
                  y > 0 ? 7 : 3,
                  y > 0 ? "yes" : "no",
                  third + 1,
                  (int) Math.exp(y + 1),
                  List.of("red", "green", "blue").get(third),
                  Math.exp(-y),
                  row % 5 > 0));
    }
    table = Files.write(scratch.resolve("table.csv"), lines);
  }

  @ParameterizedTest
  @CsvSource({
    "number, squared, holds numbers",
    "flag, logistic, has two values",
    "answer, logistic, has two values",
    "grade, squared, add --loss multinomial",
    "visits, poisson, looks like counts",
    "colour, multinomial, more than two classes",
    "answer --class-weights balanced, logistic, --class-weights is given",
    "colour --class-weights red=2, multinomial, more than two classes",
    "days --event died, cox, --event is given",
    "flag --positive-class 3, logistic, --positive-class is given"
  })
  void itIsThePathOfTheLossThatSuitsTheLabel(String label, String loss, String reason)
      throws IOException {
    Path fit = scratch.resolve("fit");
    Run run = run("fit --label " + label, fit).says(reason).says("so the loss is " + loss);
    assertFalse(run.err().contains("silences"), run.err());
    Path path = scratch.resolve("path");
    run("path --intercept --standardize --folds 5 --loss " + loss + " --label " + label, path);
    assertEquals(
        Files.readString(path.resolve("coefficients.csv")),
        Files.readString(fit.resolve("coefficients.csv")));
    assertEquals(Run.summary(path).get("validation"), Run.summary(fit).get("validation"));
    Run.of("verify --model {}", fit).exits(0);
  }

  @Test
  void eachDefaultGivesWayToAFlag() throws IOException {
    Path fit = scratch.resolve("fit");
    Run run = run("fit --label flag --loss squared --no-intercept --no-standardize --folds 3", fit);
    assertFalse(run.err().contains("so the loss is"), run.err());
    JsonNode settings = Run.summary(fit).get("settings");
    assertEquals(
        "squared false false 3",
        Stream.of("loss", "intercept", "standardize", "folds")
            .map(name -> settings.get(name).asText())
            .collect(Collectors.joining(" ")));
    Run.of("verify --model {}", fit).exits(0);
  }

  @Test
  void verifyChecksTheStoredProblem() throws IOException {
    Path fit = scratch.resolve("fit");
    run("fit --label number", fit);
    Path problem = fit.resolve("problem.json");
    Files.writeString(problem, Files.readString(problem).replace("L1", "SLOPE_LINEAR"));
    for (String flags : List.of("", " --max-iter 5", " --tol 1e-6")) {
      Run.of("verify --model {}" + flags, fit)
          .exits(5)
          .says("problem.json does not hold the settings");
    }
  }

  @Test
  void verifyTakesAnotherToleranceAsNoFaultOfTheFolder() {
    Path fit = scratch.resolve("fit");
    run("fit --label number", fit);
    for (String flag : List.of("--tol=1e-4", "--tol 1e-4")) {
      Run.of("verify --model {} " + flag, fit)
          .exits(0)
          .says("at a tolerance of 0.0001")
          .says("problem.json,");
    }
  }

  private Run run(String command, Path output) {
    return Run.of(command + " --input {} --features a,b --output {}", table, output).exits(0);
  }
}

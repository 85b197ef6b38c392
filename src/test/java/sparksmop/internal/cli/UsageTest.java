package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.apache.spark.SparkException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          solve                                           | give one of --rho,
          solve --rho 1 --lambda 1                        | --rho and --lambda exclude
          solve --rho one                                 | --rho
          solve --rho NaN                                 | rho must be
          solve --rho 1 --intercep                        | --intercept?
          solve --rho 1 --group-size 2                    | --group-size has a meaning only
          solve --rho 1 --slope-weights bh                | --penalty slope
          solve --rho 1 --penalty group --l1-ratio 0.5    | --l1-ratio
          solve --rho 1 --penalty group                   | --group-size, --groups
          solve --rho 1 --penalty ridge                   | ridge
          solve --rho 1 --penalty slope --slope-weights bh:x | bh:Q
          solve --rho 1 --penalty slope --root-finder newton | newton
          solve --noise-sd 1 --loss logistic              | no noise level
          solve --rho 1 --loss logistic --refit           | refit does not work with the logistic
          solve --rho 1 --penalty fused --poly-degree 2   | fused penalty does not work
          path --max-non-zeros 0                          | --max-non-zeros
          solve --rho 1 --point min                       | --warm-start
          solve --rho 1 --time-limit -1                   | --time-limit
          solve --rho 1 --max-iter 0                      | --max-iter
          solve --sqrt-lasso much                         | --sqrt-lasso
          solve --rho 1 --warm-start nowhere              | does not exist
          path --rhos 1 --points 5                        | --points
          path --rhos 1 --rho-ratios 1                    | exclude
          path --seed 1                                   | --folds
          predict --model examples                        | no summary.json
          """)
  void isRefusedBeforeTheInputIsRead(String line, String words) {
    Run.of(line + " --input absent.svm --output {}", scratch.resolve("out")).isRefused(words);
    assertEquals(0, scratch.toFile().list().length);
  }

  @Test
  void soIsAnOutputThatCannotBeUsed() {
    String solve = "solve --rho 1 --input absent.svm --output {}";
    Run.of(solve, scratch).isRefused("--overwrite");
    Run.of(solve, "").isRefused("--output");
    Run.of(solve, "day-1T00:00").isRefused("Put ./ before");
  }

  @Test
  void aCommandIsNeeded() {
    Run.of("").isRefused("name a command");
    Run.of("slove").isRefused("solve");
    Run.of("generate --entries 5 --output {}", scratch).isRefused("--kind text");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve", "path", "predict", "verify", "generate"})
  void theManualHasEveryFlagOfTheHelp(String command) throws IOException {
    String help = Run.of(command + " --help").exits(0).says("-h, --help").out();
    StringBuilder manual = new StringBuilder();
    try (var pages = Files.newDirectoryStream(Path.of("docs"), "*.md")) {
      for (Path page : pages) {
        manual.append(Files.readString(page));
      }
    }
    Pattern.compile("--[a-z][a-z0-9-]+")
        .matcher(help)
        .results()
        .forEach(flag -> assertTrue(manual.indexOf(flag.group()) >= 0, flag.group()));
  }

  @Test
  void onlyAnUnexpectedFailureKeepsItsStackTrace() {
    ExitStatus memory = ExitStatus.of(new SparkException("task failed", new OutOfMemoryError()));
    assertTrue(memory.message().contains("--driver-memory"));
    assertNull(memory.cause());
    assertNull(ExitStatus.of(new IOException("No space left on device")).cause());
    ExitStatus bug = ExitStatus.of(new IllegalStateException());
    assertEquals(1, bug.code());
    assertNotNull(bug.cause());
    assertFalse(bug.message().isEmpty());
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A label of many classes, from a table to its predictions. */
class ManyClassesCommandTest {
  private static final List<String> WORDS = List.of("none", "2", "=3a", "<b>");
  private static final String MULTINOMIAL = " --label stage --loss multinomial --intercept";

  @TempDir Path scratch;

  @Test
  void wordsAreFittedVerifiedReportedAndPredicted() throws IOException {
    Path input = table(i -> WORDS.get(i % 4));
    Path fit = fit("path --folds 3 --ignore-columns part", input);
    JsonNode summary = Run.summary(fit);
    assertEquals("[\"2\",\"<b>\",\"=3a\",\"none\"]", summary.get("classes").toString());
    assertEquals(4, summary.get("intercept").size());
    assertTrue(summary.get("validationErrorRate").asDouble() < 0.3);
    assertEquals(
        Set.of("2", "<b>", "'=3a", "none"),
        Set.copyOf(Run.column(fit.resolve("coefficients.csv"), "class")));
    String page = Files.readString(fit.resolve("report.html"));
    assertTrue(page.contains("Confusion matrix") && page.contains("Largest effects for &lt;b&gt;"));

    Path predicted = scratch.resolve("predicted");
    Run.of("predict --model {} --input {} --output {}", fit, input, predicted).exits(0);
    for (String figure : List.of("deviance", "errorRate")) {
      assertEquals(
          summary.get(figure).asDouble(), Run.summary(predicted).get(figure).asDouble(), 1e-9);
    }
    Path predictions = predicted.resolve("predictions.csv");
    assertEquals(
        List.of("none", "2", "'=3a", "<b>"), Run.column(predictions, "class").subList(0, 4));
    // At the best intercepts, each class is expected as often as it occurs.
    assertEquals(20, Arrays.stream(Run.numbers(predictions, "probability of =3a")).sum(), 1e-6);

    Path table = fit.resolve("path-coefficients.csv");
    Files.writeString(table, Files.readString(table).replaceFirst(",none,", ",2,"));
    Files.deleteIfExists(fit.resolve(".path-coefficients.csv.crc"));
    Run.of("verify --model {}", fit).exits(ExitStatus.NOT_VERIFIED);
  }

  @Test
  void aSplitScoresItsTestRowsAndAWarmStartSavesPasses() throws IOException {
    Path input = table(i -> Integer.toString(7 - 2 * (i % 4)));
    assertTrue(
        Run.summary(fit("path --split part", input)).at("/test/errorRate").asDouble(1) < 0.3);
    String solve = "solve --ignore-columns part --poly-degree 7 --standardize --rho-ratio 0.4";
    Path cold = fit(solve, input);
    Path warm = fit(solve + " --warm-start " + cold, input);
    assertTrue(Run.summary(warm).get("passes").asInt() < Run.summary(cold).get("passes").asInt());
  }

  @Test
  void aMinusIsAClassBesideAPlus() throws IOException {
    Path fit =
        fit(
            "solve --ignore-columns part --rho-ratio 1",
            table(i -> List.of("-", "+", "++").get(i % 3)));
    assertEquals(3, Run.summary(fit).get("classes").size());
  }

  @Test
  void aClassTooRareToValidateIsNamed() throws IOException {
    Path input = table(i -> i == 4 ? "odd" : WORDS.get(i % 4));
    for (String flags : List.of("--folds 3 --ignore-columns part", "--split part")) {
      Run.of("path --input {} --output {} " + flags + MULTINOMIAL, input, scratch.resolve("none"))
          .isRefused("class 'odd'");
    }
  }

  @Test
  void leastSquaresOnCodesOrCountsNamesTheLossToTry() throws IOException {
    assertTrue(note(i -> 1 + i % 4, "").contains("--loss multinomial"));
    assertTrue(note(i -> i % 2, "").contains("--loss logistic"));
    assertTrue(note(i -> 200 / (1 + i) - 2, "").contains("looks like counts"));
    assertFalse(note(i -> 40 + i, "").contains("--loss"));
    assertFalse(note(i -> i % 2, " --loss squared").contains("--loss"));
  }

  private String note(IntFunction<Integer> label, String flags) throws IOException {
    return Run.of(
            "solve --label stage --rho-ratio 1 --overwrite --input {} --output {}" + flags,
            table(i -> label.apply(i).toString()),
            scratch.resolve("noted"))
        .exits(0)
        .err();
  }

  private Path table(IntFunction<String> label) throws IOException {
    Random random = new Random(0);
    StringBuilder text = new StringBuilder("stage,part,a,b,c,d,e\n");
    for (int i = 0; i < 80; i++) {
      text.append(label.apply(i))
          .append(List.of(",train", ",train", ",train", ",validation", ",test").get(i % 5));
      for (int j = 0; j < 5; j++) {
        text.append(',').append(random.nextGaussian() + (i % 4 == j ? 3 : 0));
      }
      text.append('\n');
    }
    return Files.writeString(Files.createTempFile(scratch, "stages", ".csv"), text);
  }

  private Path fit(String command, Path input) throws IOException {
    Path out = Files.createTempDirectory(scratch, "fit").resolve("out");
    Run.of(command + MULTINOMIAL + " --input {} --output {}", input, out).exits(0);
    Run.of("verify --model {}", out).exits(0);
    return out;
  }
}

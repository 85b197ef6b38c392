package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.testing.SharedData;

/** Every model with every feature of the command line, on one weighted table. */
class ModelsTest {
  private static final int ROWS = 60;
  private static final int COLUMNS = 8;
  private static final String COMMON =
      " --intercept --standardize --weight w --input {} --output {} --features x0,x1,x2,x3,x4,x5,x6,x7 ";

  @TempDir Path scratch;
  private Path data;

  /** The labels a and b are numbers, sick and fat are classes, and rare has gaps. */
  @BeforeEach
  void writeTable() throws IOException {
    Random random = new Random(1);
    StringJoiner header = new StringJoiner(",", "a,b,rare,sick,fat,w,", "");
    IntStream.range(0, COLUMNS).forEach(j -> header.add("x" + j));
    List<String> lines = new ArrayList<>(List.of(header.toString()));
    for (int row = 0; row < ROWS; row++) {
      double[] x =
          IntStream.range(0, COLUMNS)
              .mapToDouble(j -> 3 + (j + 1) * random.nextGaussian())
              .toArray();
      double a = 2 * x[0] + x[1] + random.nextGaussian();
      double b = x[2] - x[3] + random.nextGaussian();
      StringJoiner line =
          new StringJoiner(",").add(a + "," + b).add(row % 5 == 0 ? "" : "" + (a - b));
      line.add(a > 9 ? "yes" : "no").add(b > 0 ? "2" : "1").add("" + (1 + row % 3));
      IntStream.range(0, COLUMNS).forEach(j -> line.add("" + x[j]));
      lines.add(line.toString());
    }
    data = Files.write(scratch.resolve("data.csv"), lines);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--label sick --loss logistic",
        "--label a --penalty elastic-net --l1-ratio 0.5",
        "--label a --penalty fused --l1-ratio 0.5",
        "--label a --label rare",
        "--label a --label b --penalty multi-task",
        "--label sick --label fat --loss logistic --penalty fused --l1-ratio 0.5",
        "--label sick --label fat --loss logistic --penalty multi-task"
      })
  void aValidatedPathResumesAndThenVerifiesPredictsAndStartsASolve(String model)
      throws IOException {
    String path = "path --folds 3" + COMMON + model;
    Path out = scratch.resolve("out");
    Path fresh = scratch.resolve("fresh");
    FailingRun.leaveCheckpoint(out, path, data, out);
    Run.of(path, data, out).exits(0).says("resuming");
    Run.of(path, data, fresh).exits(0);
    for (JsonNode label : labels(fresh)) {
      String prefix = label.path("prefix").asText("");
      double[] errors = Run.numbers(fresh.resolve(prefix + "points.csv"), "validationError");
      assertArrayEquals(
          errors,
          Run.numbers(out.resolve(prefix + "points.csv"), "validationError"),
          1e-3 * errors[0]);
      assertTrue(label.get("validationError").asDouble() < 0.7 * errors[0], label::toString);
      assertTrue(
          Files.readString(out.resolve(prefix + "report.html"))
              .contains(label.get("label").asText()));
    }
    Run.of("verify --model {}", out).exits(0);

    Path predicted = scratch.resolve("predicted");
    Run.of("predict --model {} --input {} --output {}", out, data, predicted)
        .exits(0)
        .says(model.contains("logistic") ? "area under roc" : "root mean squared error");
    assertEquals(ROWS, Run.column(predicted.resolve("predictions.csv"), "row").size());

    Path solved = scratch.resolve("solved");
    Run.of("solve --rho-ratio 0.6 --warm-start {}" + COMMON + model, out, data, solved).exits(0);
    Run.of("verify --model {}", solved).exits(0);
  }

  @Test
  void theCheckpointOfSeveralLabelsNeedsTheSameLabelsAndRowsInTheSameOrder() throws IOException {
    String path = "path --folds 3" + COMMON;
    Path out = scratch.resolve("out");
    FailingRun.leaveCheckpoint(out, path + "--label a --label b", data, out);
    Run.of(path + "--label b --label a", data, out).isRefused("other data");
    List<String> lines = new ArrayList<>(Files.readAllLines(data));
    Collections.swap(lines, 1, 2);
    Run.of(path + "--label a --label b", Files.write(data, lines), out).isRefused("other data");
  }

  @Test
  void warmStartsAreMatchedToLabelsByName() throws IOException {
    String solve = "solve --rho-ratio 0.5 --overwrite" + COMMON;
    Path first = scratch.resolve("first");
    Path out = scratch.resolve("out");
    Run.of(solve + "--label a --label b", data, first).exits(0);
    // With no time to improve on it, the answer is the start.
    Run.of(solve + "--label b --label a --time-limit 0 --warm-start {}", data, out, first);
    assertEquals(
        Run.column(first.resolve("label1-coefficients.csv"), "name"),
        Run.column(out.resolve("label0-coefficients.csv"), "name"));
    Run.of(solve + "--label b --warm-start {}", data, out, first).exits(0);
    Run.of(solve + "--label fat --warm-start {}", data, out, first)
        .isRefused("the warm start has 2 labels");
  }

  private static Iterable<JsonNode> labels(Path folder) throws IOException {
    JsonNode summary = Run.summary(folder);
    return summary.has("labels") ? summary.get("labels") : List.of(summary);
  }

  /** Columns that are copies but for 1e-9 could lower the deviance only with huge coefficients. */
  @Test
  void jointClassesOnNearCopiesEndWithoutAFalseOptimum() {
    Run run =
        Run.of(
            "solve --input {} --label a --label b --label c --weight w --loss logistic"
                + " --penalty multi-task --intercept --rho-ratio 0.6 --output {}",
            SharedData.path("faults/multi-task-hang/t.csv"),
            scratch.resolve("out"));
    assertTrue(run.code() == 3 || run.code() == 4, run.err());
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.internal.io.plink.TestCohort;

/** Paths on rows that are marked train, validation and test. */
class SplitTest {
  private static final int ROWS = 150;
  private static final int FEATURES = 12;
  private static final List<String> HEADER =
      List.of(
          "y", "z", "c", "w", "part", "a", "b", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m");
  private static final String MODEL =
      " --intercept --standardize --tol 1e-10 --features a,b,d,e,f,g,h,i,j,k,l,m ";
  private static final IntPredicate VALIDATION = row -> row % 5 == 3;
  private static final IntPredicate TEST = row -> row % 5 == 4;
  private static final IntPredicate TRAIN = VALIDATION.or(TEST).negate();
  private static final IntPredicate ALL = TRAIN.or(VALIDATION).or(TEST);

  @TempDir Path folder;
  private final String[][] cells = new String[ROWS][HEADER.size()];
  private int files;

  SplitTest() {
    Random random = new Random(1);
    for (int row = 0; row < ROWS; row++) {
      double[] x = random.doubles(FEATURES, -1, 1).toArray();
      cells[row][0] = String.valueOf(3 + 2 * x[0] - x[1] + random.nextGaussian() / 2);
      cells[row][1] = String.valueOf(x[0] + x[2] + random.nextGaussian() / 2);
      cells[row][2] = 2 * x[0] - x[1] + random.nextGaussian() > 0 ? "2" : "1";
      cells[row][3] = String.valueOf(1 + random.nextInt(3));
      cells[row][4] = TRAIN.test(row) ? "train" : TEST.test(row) ? "TEST" : "Validation";
      for (int j = 0; j < FEATURES; j++) {
        cells[row][5 + j] = String.valueOf(x[j]);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"y, squared, rootMeanSquaredError", "c, logistic, deviance"})
  void eachPartDoesItsJob(String label, String loss, String figure) throws IOException {
    String flags = MODEL + "--weight w --label " + label + " --loss " + loss;
    Path fit = path(table(ALL), "--split part" + flags);
    JsonNode summary = Run.summary(fit);
    assertEquals(List.of(90, 30, 30), counts(summary));

    double lambda = summary.get("lambda").asDouble();
    Path refit = solve(TEST.negate(), lambda, flags);
    assertArrayEquals(coefficients(refit), coefficients(fit), 1e-4);
    assertEquals(Run.summary(refit).get(figure).asDouble(), summary.get(figure).asDouble(), 1e-5);

    double share = sum(numbers("w", TRAIN)) / sum(numbers("w", TEST.negate()));
    double[] errors = errors(solve(TRAIN, share * lambda, flags), VALIDATION, label);
    double[] weights = numbers("w", VALIDATION);
    double mean = mean(errors, weights);
    assertEquals(mean, summary.get("validationError").asDouble(), 1e-4);
    double squares =
        IntStream.range(0, 30).mapToDouble(i -> Math.pow(weights[i] * (errors[i] - mean), 2)).sum();
    assertEquals(
        Math.sqrt(squares * 30 / 29) / sum(weights),
        summary.get("validationStandardError").asDouble(),
        1e-4);
    assertEquals(label.equals("c"), summary.has("validationErrorRate"));

    double tested = mean(errors(fit, TEST, label), numbers("w", TEST));
    assertEquals(
        label.equals("c") ? tested : Math.sqrt(tested),
        summary.get("test").get(figure).asDouble(),
        1e-12);
    Run.of("verify --model {}", fit)
        .exits(0)
        .says("since the train rows' models")
        .says("are not kept");
  }

  @Test
  void theValidationRowsStandardErrorStopsThePathAndPicksTheSimplerPoint() throws IOException {
    Path fit = path(table(ALL), "--split part --label y --poly-degree 2" + MODEL);
    JsonNode summary = Run.summary(fit);
    double[] errors = points(fit, "validationError");
    double least = Arrays.stream(errors).min().orElseThrow();
    double bound = least + summary.get("validationStandardError").asDouble();
    int chosen = summary.get("chosenPoint").asInt();
    assertEquals(least, errors[chosen]);
    assertEquals("error_turned", summary.get("stop").asText());
    assertEquals(
        IntStream.range(chosen + 10, errors.length).filter(i -> errors[i] > bound).min().orElse(-1),
        errors.length - 1);
    assertEquals(
        IntStream.range(0, chosen).filter(i -> errors[i] <= bound).min().orElse(-1),
        summary.at("/validation/oneStandardError").asInt());
  }

  @Test
  void testRowsChangeOnlyTheTestFigures() throws IOException {
    set("a", row -> row % 10 == 0, row -> "NA");
    String flags = "--split part --label y --missing mean" + MODEL;
    Path before = path(table(ALL), flags);
    set("y", TEST, row -> "1e9");
    Path relabelled = path(table(ALL), flags);
    for (String file : List.of("points.csv", "path-coefficients.csv", "columns.json")) {
      assertEquals(
          Files.readString(before.resolve(file)), Files.readString(relabelled.resolve(file)));
    }
    assertEquals(1e9, Run.summary(relabelled).at("/test/rootMeanSquaredError").asDouble(), 10);

    set("a", TEST, row -> "500");
    for (Path other : List.of(path(table(ALL), flags), path(table(TEST.negate()), flags))) {
      assertArrayEquals(coefficients(before), coefficients(other), 1e-6);
      assertArrayEquals(points(before, "validationError"), points(other, "validationError"), 1e-4);
    }
  }

  @Test
  void theConsoleAndTheReportShowTheParts() throws IOException {
    Path fit = next("");
    Run run =
        Run.of("path --split part --label y --input {} --output {}" + MODEL, table(ALL), fit)
            .exits(0)
            .says("columns chosen, on 120 rows")
            .says("on 30 rows, by a fit to 90")
            .says("on 30 other rows");
    assertFalse((run.out() + run.err()).replace(folder.toString(), "").contains("fold"));
    double[] labels = numbers("y", VALIDATION);
    double centre = sum(labels) / 30;
    double variance = Arrays.stream(labels).map(y -> Math.pow(y - centre, 2)).sum() / 30;
    double error = Run.summary(fit).get("validationError").asDouble();
    run.says("R squared 0.%04d, on 30 rows".formatted(Math.round(1e4 * (1 - error / variance))));
    String report = Files.readString(fit.resolve("report.html"));
    for (String words : List.of("RMSE, test rows", "RMSE, validation rows", "90 train rows")) {
      assertTrue(report.contains(words), words);
    }

    JsonNode untested = Run.summary(path(table(TEST.negate()), "--split part --label y" + MODEL));
    assertEquals(List.of(90, 30, 0), counts(untested));
    assertFalse(untested.has("test"));
  }

  @Test
  void aRowWithoutAPartIsLeftOutWhateverElseItLacks() throws IOException {
    String flags = "--split part --label c --loss logistic --positive-class 1 --weight w" + MODEL;
    Path without = path(table(row -> row >= 5), flags);
    set("part", row -> row < 5, row -> row < 3 ? "" : "NA");
    List.of("c", "w", "a").forEach(column -> set(column, row -> row == 1, row -> ""));
    Path fit = next("");
    Run.of("path --input {} --output {} " + flags, table(ALL), fit)
        .exits(0)
        .says("5 of 150 rows are left out, since they have no value for --split part");
    assertEquals(List.of(87, 29, 29), counts(Run.summary(fit)));
    assertArrayEquals(coefficients(without), coefficients(fit), 1e-6);
    Run.of("verify --model {}", fit).exits(0);
  }

  @Test
  void aRowWithoutAPartAddsNoLevel() throws IOException {
    set("part", row -> row == 0, row -> "NA");
    set("b", ALL, row -> row == 0 ? "west" : row % 2 == 0 ? "north" : "south");
    Path fit = path(table(ALL), "--split part --label y --features a,b --rho-ratios 0.9");
    assertEquals(3, Run.summary(fit).get("columns").asInt());
  }

  @Test
  void peopleWithoutAPartAreNotLoaded() throws IOException {
    Path bed = TestCohort.random(ROWS, 20, 3).write(folder, "cohort");
    set("part", row -> row < 5, row -> "NA");
    Path labels =
        write(
            ".csv",
            "IID,y,part",
            ALL,
            row -> "p" + row + "," + cells[row][0] + "," + cells[row][4]);
    Run.of(
            "path --split part --label y --rho-ratios 0.99 --input {} --labels {} --output {}",
            bed,
            labels,
            next(""))
        .exits(0)
        .says("5 of the 150 rows of")
        .says("lacks their label, their part or a value");
  }

  @Test
  void severalLabelsHaveTheirOwnRowsOrOneJointError() throws IOException {
    String flags = "--split part --missing drop" + MODEL;
    JsonNode alone = Run.summary(path(table(ALL), flags + "--label y"));
    // Two copies of a label tell no more than one, so the standard error must stay.
    String[] own = Arrays.stream(cells).map(row -> row[1]).toArray(String[]::new);
    set("z", ALL, row -> cells[row][0]);
    Path joint = path(table(ALL), flags + "--label y --label z --penalty multi-task");
    for (String figure : List.of("/validationStandardError", "/test/rSquared")) {
      assertEquals(
          alone.at(figure).asDouble(),
          Run.summary(joint).at("/labels/1" + figure).asDouble(),
          1e-4);
    }
    Run.of("verify --model {}", joint).exits(0);

    set("z", ALL, row -> row < 10 ? "" : own[row]);
    Path both = path(table(ALL), flags + "--label y --label z");
    JsonNode second = Run.summary(both).at("/labels/1");
    JsonNode expected = Run.summary(path(table(ALL), flags + "--label z"));
    assertEquals(List.of(84, 28, 28), counts(second));
    for (String figure :
        List.of("/validationError", "/validationStandardError", "/test/rSquared")) {
      assertEquals(expected.at(figure).asDouble(), second.at(figure).asDouble(), 1e-4);
    }
    Run.of("verify --model {}", both).exits(0);
  }

  @Test
  void aCheckpointResumesOnlyUnderTheSameSplit() throws IOException {
    String line = "path --label y --split part --input {} --output {}" + MODEL;
    Path table = table(ALL);
    Path fit = next("");
    FailingRun.leaveCheckpoint(fit, line, table, fit);
    set("part", row -> row == 0, row -> "validation");
    Run.of(line, table(ALL), fit).isRefused("other data");
    Run.of(line.replace("--split part", ""), table, fit).isRefused("other data");

    Run.of(line, table, fit).exits(0).says("resuming");
    Path fresh = path(table, "--label y --split part" + MODEL);
    for (String figure : List.of("validationError", "validationStandardError")) {
      assertArrayEquals(points(fresh, figure), points(fit, figure), 1e-4);
    }
  }

  @Test
  void verifyMeasuresTheTestFiguresAndKnowsTheSplit() throws IOException {
    Path fit = path(table(ALL), "--split part --label y" + MODEL);
    set("part", row -> row == 0, row -> "validation");
    Run.of("verify --model {} --input {}", fit, table(ALL)).exits(5).says("not the data");
    JsonNode summary = Run.summary(fit);
    ((ObjectNode) summary.get("test")).put("rSquared", 0.99);
    Files.writeString(fit.resolve("summary.json"), summary.toString());
    Run.of("verify --model {}", fit).exits(5).says("test.rSquared");
  }

  @Test
  void testPeopleDoNotFillMissingCalls() throws IOException {
    Path bed = TestCohort.random(ROWS, 20, 3).write(folder, "cohort");
    set("part", row -> row == 0, row -> "");
    String flags = "--split part --label y --intercept --tol 1e-10 --rho-ratios 0.97 --labels ";
    IntFunction<String> line = row -> String.join("\t", "p" + row, cells[row][0], cells[row][4]);
    Path all = write(".pheno", "IID\ty\tpart", ALL, line);
    Path fit = path(bed, flags + all);
    Path without = path(bed, flags + write(".pheno", "IID\ty\tpart", TEST.negate(), line));
    assertEquals(List.of(89, 30, 30), counts(Run.summary(fit)));
    assertNotEquals(0, coefficients(fit).length);
    assertArrayEquals(coefficients(without), coefficients(fit), 1e-7);
    assertEquals(
        Files.readString(without.resolve("score.frq")), Files.readString(fit.resolve("score.frq")));

    Path predicted = next("");
    Path tested = write(".pheno", "IID\ty\tpart", TEST, line);
    Run.of("predict --model {} --input {} --labels {} --output {}", fit, bed, tested, predicted)
        .exits(0);
    assertEquals(
        Run.summary(predicted).get("rootMeanSquaredError").asDouble(),
        Run.summary(fit).at("/test/rootMeanSquaredError").asDouble(),
        1e-12);
    Run.of("verify --model {}", fit).exits(0);
    Run.of("path --split part --input {} --output {}", bed, next("")).isRefused("--labels gives");
  }

  @Test
  void everyKindOfInputGivesTheSameFigures() throws IOException {
    set("part", row -> row == 0, row -> "NA");
    String flags = " --intercept --tol 1e-10 --rho-ratios 0.9,0.6 --split ";
    JsonNode expected = Run.summary(path(table(ALL), "--label y --features a" + flags + "part"));
    Path parts = write(".txt", "", ALL, row -> cells[row][4]);
    Path labels =
        write(".csv", "id,y,part", ALL, row -> row + "," + cells[row][0] + "," + cells[row][4]);
    String joined = "--label y --labels " + labels + flags + "part";
    Path svm = write(".svm", "", ALL, row -> cells[row][0] + " 1:" + cells[row][5]);
    Path entries = write(".csv", "id,key,value", ALL, row -> row + ",a," + cells[row][5]);
    String banner = "%%MatrixMarket matrix array real general\n150 1";
    for (Path fit :
        List.of(
            path(svm, flags + parts),
            path(write(".csv", "id,a", ALL, row -> row + "," + cells[row][5]), "--id id " + joined),
            path(write(".mtx", banner, ALL, row -> cells[row][5]), joined),
            path(entries, "--long id,key,value " + joined))) {
      JsonNode found = Run.summary(fit);
      assertEquals(List.of(89, 30, 30), counts(found));
      for (String figure : List.of("/validationError", "/test/rSquared")) {
        assertEquals(expected.at(figure).asDouble(), found.at(figure).asDouble(), 1e-6);
      }
    }
    Path wrong = write(".txt", "", ALL, row -> row == 6 ? "dev" : cells[row][4]);
    Run.of("path --input {} --split {} --output {}", svm, wrong, next(""))
        .isRefused("line 7: the value is 'dev'");
    Run.of(
            "path --input {} --long id,key,value --label a --split part --output {}",
            entries,
            next(""))
        .isRefused("with --labels");
  }

  @Test
  void flagsThatDoNotGoWithASplitAreRefused() throws IOException {
    refused("path --folds 3", "--folds does not go with --split");
    refused("path --fold-by w", "--fold-by does not go with --split");
    refused("solve --rho-ratio 0.5", "--split has a meaning only with path");
    refused("predict --model none", "--split has a meaning only with path");
  }

  @Test
  void badPartsAreRefusedWithTheirPlace() throws IOException {
    set("part", row -> row == 3, row -> "val");
    refused("path", "line 5").says("'part' is 'val', but --split takes only train");
    set("part", VALIDATION, row -> "test");
    refused("path", "--split part, for the label 'c': no row is marked validation");
    set("part", VALIDATION, row -> "validation");
    set("w", TRAIN, row -> "0");
    refused("path --weight w", "no row that is marked train has the label and a positive weight");
    set("c", TRAIN, row -> "1");
    refused("path --loss logistic", "the train rows are all of one class");
    set("c", row -> row == 4, row -> "3");
    refused("path --loss logistic", "needs a label with two classes");
  }

  private Run refused(String command, String words) throws IOException {
    Run run =
        Run.of(command + " --split part --label c --input {} --output {}", table(ALL), next(""));
    run.isRefused(words);
    return run;
  }

  private Path path(Path input, String flags) {
    Path out = next("");
    Run.of("path --input {} --output {} " + flags, input, out).exits(0);
    return out;
  }

  private Path solve(IntPredicate rows, double lambda, String flags) throws IOException {
    Path out = next("");
    Run.of("solve --input {} --lambda {} --output {}" + flags, table(rows), lambda, out).exits(0);
    return out;
  }

  /** Each row's squared error or deviance, from the predictions of a stored model. */
  private double[] errors(Path model, IntPredicate rows, String label) throws IOException {
    Path out = next("");
    Run.of("predict --model {} --input {} --output {}", model, table(rows), out).exits(0);
    boolean classes = label.equals("c");
    double[] found = Run.numbers(out.resolve("predictions.csv"), "prediction");
    double[] labels = numbers(label, rows);
    return IntStream.range(0, labels.length)
        .mapToDouble(
            i ->
                classes
                    ? -2 * Math.log(labels[i] == 2 ? found[i] : 1 - found[i])
                    : Math.pow(labels[i] - found[i], 2))
        .toArray();
  }

  private void set(String column, IntPredicate rows, IntFunction<String> value) {
    IntStream.range(0, ROWS)
        .filter(rows)
        .forEach(row -> cells[row][HEADER.indexOf(column)] = value.apply(row));
  }

  private double[] numbers(String column, IntPredicate rows) {
    return IntStream.range(0, ROWS)
        .filter(rows)
        .mapToDouble(row -> Double.parseDouble(cells[row][HEADER.indexOf(column)]))
        .toArray();
  }

  private Path table(IntPredicate rows) throws IOException {
    return write(".csv", String.join(",", HEADER), rows, row -> String.join(",", cells[row]));
  }

  private Path write(String suffix, String header, IntPredicate rows, IntFunction<String> line)
      throws IOException {
    List<String> lines = new ArrayList<>(header.lines().toList());
    IntStream.range(0, ROWS).filter(rows).mapToObj(line).forEach(lines::add);
    return Files.write(next(suffix), lines);
  }

  private Path next(String suffix) {
    return folder.resolve("f" + files++ + suffix);
  }

  private static List<Integer> counts(JsonNode summary) {
    return List.of("trainRows", "validationRows", "testRows").stream()
        .map(part -> summary.get("split").get(part).asInt())
        .toList();
  }

  private static double[] coefficients(Path fit) throws IOException {
    return Run.numbers(fit.resolve("coefficients.csv"), "value");
  }

  private static double[] points(Path fit, String figure) throws IOException {
    return Run.numbers(fit.resolve("points.csv"), figure);
  }

  private static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  private static double mean(double[] values, double[] weights) {
    return IntStream.range(0, values.length).mapToDouble(i -> weights[i] * values[i]).sum()
        / sum(weights);
  }
}

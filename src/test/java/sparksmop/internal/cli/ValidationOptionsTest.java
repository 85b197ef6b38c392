package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.linalg.Vectors;

/** How folds are made, what chooses the point, and what it is compared with. */
class ValidationOptionsTest {
  private static final int ROWS = 120;
  private static final String MODEL = " --intercept --features a,b,c,rare";

  @TempDir Path scratch;

  private int runs;

  @Test
  void foldsInTimeOrderHoldOutTheLaterRowsAndNeverSeeThem() throws IOException {
    String path = "path --label amount --folds 3 --lambdas 1e9,5 --time-by ";
    Path byDate = fit(path + "day" + MODEL);
    // The table lists the latest day first.
    assertArrayEquals(
        IntStream.range(0, 90).asDoubleStream().toArray(),
        Run.numbers(byDate.resolve("out-of-fold.csv"), "row"));
    double[] amounts = Run.numbers(table(), "amount");
    double error = 0;
    for (int row = 0; row < 90; row++) {
      double past = Arrays.stream(amounts, 30 * (row / 30 + 1), ROWS).average().orElseThrow();
      error += Math.pow(amounts[row] - past, 2) / 90;
    }
    assertEquals(error, points(byDate, "validationError")[0], 1e-9);
    assertArrayEquals(
        points(byDate, "validationError"),
        points(fit(path + "hour" + MODEL), "validationError"),
        1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--folds 3 --time-by kind | line 2: 'kind' holds",
        "--folds 3 --time-by sex | need 4 different times, but there are 2",
        "--folds 3 --time-by day --fold-by sex | --time-by",
        "--folds 3 --time-by day --repeats 2 | --repeats has no meaning beside --time-by",
        "--time-by day | only with path --folds",
        "--repeats 2 | only with --folds",
        "--score absolute-error | needs folds or a split",
        "--folds 3 --score auc | has no AUC",
        "--lambdas 1 --rhos 2 | exclude each other",
        "--class-weights balanced | only with --loss logistic or multinomial",
        "--penalty elastic-net --l1-ratio 0.2,0.9 | several values of --l1-ratio need path",
        "--folds 3 --l1-ratio 0.2,0.9 | only with --penalty",
        "--folds 3 --penalty elastic-net --l1-ratio 0.2,7 | the l1 ratio must be",
        "--folds 3 --penalty elastic-net --l1-ratio , | the number of values of --l1-ratio",
        "--scale-ridge | only with --penalty elastic-net"
      })
  void aSenselessChoiceIsRefused(String flags, String words) throws IOException {
    run("path --label amount " + flags + MODEL).isRefused(words);
  }

  @ParameterizedTest
  @CsvSource({
    "--label amount, validationError, 1",
    "--label sick --loss logistic --score auc, validationAreaUnderRoc, -1"
  })
  void ofSeveralL1RatiosTheBestIsKept(String label, String figure, int sign) throws IOException {
    String path = "path --folds 4 --penalty elastic-net " + label + MODEL + " --l1-ratio ";
    Path all = fit(path + "0.05,1,0.5");
    JsonNode summary = Run.summary(all);
    assertEquals(3, summary.get("l1RatioTrials").size());
    double previous = Double.NEGATIVE_INFINITY;
    for (JsonNode trial : summary.get("l1RatioTrials")) {
      double alone = Run.summary(fit(path + trial.get("l1Ratio").asText())).get(figure).asDouble();
      assertEquals(alone, trial.get("score").asDouble(), 1e-6 * alone);
      assertTrue(sign * trial.get("score").asDouble() >= previous);
      previous = sign * trial.get("score").asDouble();
    }
    assertEquals(summary.at("/l1RatioTrials/0/l1Ratio"), summary.get("l1Ratio"));
    assertEquals(summary.at("/l1RatioTrials/0/score"), summary.get(figure));
    Run.of("verify --model {}", all).exits(0);
  }

  @Test
  void aFailedRunOfSeveralLabelsAndL1RatiosResumes() throws IOException {
    String line =
        "path --input examples/kiln.csv --label strength --label soak --poly-degree 2 --intercept --folds 3 --penalty elastic-net --output {} --l1-ratio ";
    Path out = scratch.resolve("resumed");
    Path fresh = scratch.resolve("fresh");
    FailingRun.leaveCheckpoint(out, line + "0.01,1", out);
    Run.of(line + "0.01,0.9", out).isRefused("differed in its l1-ratio");
    Run.of(line + "0.01,1", out).exits(0).says("resuming");
    Run.of(line + "0.01,1", fresh).exits(0);
    assertEquals(Run.summary(fresh).findValues("l1Ratio"), Run.summary(out).findValues("l1Ratio"));
    Run.of("verify --model {}", out).exits(0);
  }

  @Test
  void aScoreThatNoFoldHasIsRefused() throws IOException {
    run("path --label sick --loss logistic --score auc --folds " + ROWS + MODEL)
        .isRefused("no fold holds out a pair");
  }

  @Test
  void repeatsAddFoldsButDoNotShrinkTheStandardError() throws IOException {
    String path = "path --label amount --lambdas 5 --folds 5" + MODEL;
    JsonNode twenty = Run.summary(fit(path + " --repeats 20"));
    assertEquals(100, twenty.at("/validation/folds").asInt());
    // That of a mean of so many squared normal errors.
    double expected = twenty.get("validationError").asDouble() * Math.sqrt(2.0 / ROWS);
    assertEquals(expected, twenty.get("validationStandardError").asDouble(), 0.3 * expected);
  }

  @Test
  void eachOfAGridsLambdasGivesTheModelOfASolve() throws IOException {
    Path path = fit("path --label amount --lambdas 3,1e6,20" + MODEL);
    assertArrayEquals(new double[] {1e6, 20, 3}, points(path, "lambda"));
    double objective =
        Run.summary(fit("solve --label amount --lambda 20" + MODEL)).get("objective").asDouble();
    assertEquals(objective, points(path, "objective")[1], 1e-6 * objective);
  }

  @ParameterizedTest
  @CsvSource({
    "--label amount, absolute-error, validationMeanAbsoluteError, 1",
    "--label sick --loss logistic, auc, validationAreaUnderRoc, -1",
    "--label kind --loss multinomial, error-rate, validationErrorRate, 1",
    "--label time --event sick --loss cox, concordance, validationConcordance, -1"
  })
  void aScoreChoosesThePoint(String label, String score, String figure, int sign)
      throws IOException {
    Path fit = fit("path --folds 4 --score " + score + " " + label + MODEL);
    double[] figures = Vectors.scaled(sign, points(fit, figure));
    int best =
        IntStream.range(0, figures.length)
            .boxed()
            .min(Comparator.comparingDouble(point -> figures[point]))
            .orElseThrow();
    JsonNode summary = Run.summary(fit);
    assertEquals(best, summary.get("chosenPoint").asInt());
    double bar = figures[best] + summary.get("validationScoreStandardError").asDouble();
    assertEquals(
        IntStream.range(0, figures.length)
            .filter(point -> figures[point] <= bar)
            .findFirst()
            .orElseThrow(),
        summary.at("/validation/oneStandardError").asInt());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--folds 4", "--split part"})
  void theGainOverTheCovariatesIsThatOverTheEmptyModel(String folds) throws IOException {
    Path fit = fit("path --label amount --covariates sex " + folds + MODEL);
    JsonNode summary = Run.summary(fit);
    JsonNode alone = summary.get("covariatesAlone");
    double empty = points(fit, "validationError")[0];
    assertEquals(Math.sqrt(empty), alone.get("rootMeanSquaredError").asDouble(), 1e-9);
    double variance = empty / (1 - alone.get("rSquared").asDouble());
    assertEquals(
        (empty - summary.get("validationError").asDouble()) / variance,
        alone.get("gain").asDouble(),
        1e-9);
    assertTrue(alone.get("gain").asDouble() > alone.get("gainStandardError").asDouble());
    assertTrue(Files.readString(fit.resolve("report.html")).contains("Beside the covariates"));
  }

  @ParameterizedTest
  @CsvSource({
    "--label amount, rSquared",
    "--label sick --loss logistic, deviance",
    "--label kind --loss multinomial, deviance",
    "--label time --event sick --loss cox --ties breslow, deviance"
  })
  void predictGivesTheFiguresOfTheFitAndOfItsCovariates(String label, String figure)
      throws IOException {
    Path fit = fit("path --covariates sex --lambdas 1e6,3 " + label + MODEL);
    JsonNode scored = predict(fit, "");
    assertEquals(Run.summary(fit).get(figure).asDouble(), scored.get(figure).asDouble(), 1e-9);
    double alone = predict(fit, "--point 0").get(figure).asDouble();
    assertEquals(alone, scored.at("/covariatesAlone/" + figure).asDouble(), 1e-9);
    double gain = scored.at("/covariatesAlone/gain").asDouble();
    assertEquals(Math.abs(scored.get(figure).asDouble() - alone), gain, 1e-9);
    double error = scored.at("/covariatesAlone/gainStandardError").asDouble();
    assertTrue(error > 0 && error < gain, scored::toString);
  }

  @Test
  void aRefitPredictsBetterThanAModelThatIsShrunkTooFar() throws IOException {
    JsonNode summary =
        Run.summary(fit("path --label amount --refit --lambdas 70 --folds 4" + MODEL));
    double refitted = summary.at("/validatedRefit/rootMeanSquaredError").asDouble();
    assertTrue(
        refitted < 0.95 * Math.sqrt(summary.get("validationError").asDouble()), summary::toString);
    assertTrue(summary.at("/validatedRefit/gain").asDouble() < 0);
  }

  @Test
  void classWeightsAreRowWeights() throws IOException {
    String solve = "solve --label kind --loss multinomial --lambda 2" + MODEL;
    assertEquals(
        objective(solve + " --weight lowCounts3"),
        objective(solve + " --class-weights LOW=3"),
        1e-4);
    JsonNode balanced =
        Run.summary(
            fit(solve.replace("--lambda 2", "--rho-ratio 1") + " --class-weights balanced"));
    assertEquals(Math.sqrt(2 * ROWS * Math.log(3)), balanced.get("residualNorm").asDouble(), 1e-9);
    run(solve + " --class-weights lo=3").isRefused("'lo', but the classes are");
    run(solve + " --class-weights low").isRefused("name each class once");
  }

  @Test
  void aScaledRidgeGivesOneModelInAnyUnits() throws IOException {
    String solve = "solve --penalty elastic-net --rho-ratio 0.85 --tol 1e-9" + MODEL + " --label ";
    double[] inUnits =
        Run.numbers(fit(solve + "amount --scale-ridge").resolve("coefficients.csv"), "value");
    double[] inCents =
        Run.numbers(fit(solve + "cents --scale-ridge").resolve("coefficients.csv"), "value");
    assertArrayEquals(inUnits, Vectors.scaled(0.01, inCents), 1e-4);
    run(solve + "cents").exits(0).says("add --scale-ridge");
    assertFalse(run(solve + "amount").exits(0).err().contains("--scale-ridge"));
  }

  @Test
  void aColumnThatRestsOnOneRowIsFlagged() throws IOException {
    Run run =
        run("solve --label amount --lambda 1e-3" + MODEL)
            .exits(0)
            .says("rare (rests on about 1 row)");
    assertEquals(1, StringUtils.countMatches(run.out(), "rests on"));
    assertEquals("[3]", Run.summary(scratch.resolve("run" + runs)).get("onFewRows").toString());
  }

  private Run run(String command) throws IOException {
    return Run.of(command + " --input {} --output {}", table(), scratch.resolve("run" + ++runs));
  }

  /** Every fit is verified too. */
  private Path fit(String command) throws IOException {
    run(command).exits(0);
    Path fit = scratch.resolve("run" + runs);
    Run.of("verify --model {}", fit).exits(0);
    return fit;
  }

  private JsonNode predict(Path fit, String flags) throws IOException {
    run("predict --model " + fit + " " + flags).exits(0).says("the model's");
    return Run.summary(scratch.resolve("run" + runs));
  }

  private double objective(String solve) throws IOException {
    return Run.summary(fit(solve)).get("objective").asDouble();
  }

  private static double[] points(Path fit, String figure) throws IOException {
    return Run.numbers(fit.resolve("points.csv"), figure);
  }

  private Path table() throws IOException {
    Random random = new Random(0);
    List<String> lines =
        new ArrayList<>(
            List.of("a,b,c,rare,sex,amount,cents,sick,kind,lowCounts3,time,day,hour,part"));
    for (int row = 0; row < ROWS; row++) {
      double a = random.nextGaussian();
      double amount = a + row % 2 + random.nextGaussian();
      lines.add(
          StringUtils.joinWith(
              ",",
              a,
              random.nextGaussian(),
              random.nextGaussian(),
              row == 7 ? 1 : 0,
              row % 2,
              amount,
              100 * amount,
              amount + random.nextGaussian() > -0.5 ? 1 : 0,
              amount < 0 ? "low" : amount < 1 ? "middle" : "high",
              amount < 0 ? 3 : 1,
              Math.exp(-amount),
              LocalDate.of(2024, 3, 1).minusDays(row),
              60.5 - row,
              row % 3 == 0 ? "validation" : "train"));
    }
    return Files.write(scratch.resolve("table.csv"), lines);
  }
}

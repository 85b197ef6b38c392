package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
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
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.testing.SharedData;

/** Offsets, events and strata, from a table to its predictions. */
class LossColumnsTest {
  private static final String COX = "--label time --event dead --loss cox";

  @TempDir Path scratch;

  @Test
  void countsArePredictedAtTheirExposureAndAddUpToTheObserved() throws IOException {
    Path input = SharedData.path("cases/counts.csv");
    Path fit = fit("path --label y --intercept --loss poisson --offset exposure --folds 3", input);
    Path predicted = predict(fit, input, "");
    assertEquals(
        Arrays.stream(Run.numbers(input, "y")).sum(),
        Arrays.stream(Run.numbers(predicted.resolve("predictions.csv"), "prediction")).sum(),
        1e-6);
    assertEquals(
        Run.summary(fit).get("deviance").asDouble(),
        Run.summary(predicted).get("deviance").asDouble(),
        1e-9);
    Path lacking =
        Files.writeString(
            scratch.resolve("new.csv"), Files.readString(input).replace("exposure", "other"));
    Run.of("predict --model {} --input {} --output {}", fit, lacking, scratch.resolve("none"))
        .isRefused("exposure");
  }

  @Test
  void aSurvivalPathIsValidatedPredictedAndItsBaselineVerified() throws IOException {
    Path input = SharedData.path("cases/survival.csv");
    Path fit = fit("path --strata site --folds 3 " + COX, input);
    JsonNode summary = Run.summary(fit);
    assertTrue(summary.get("validationConcordance").asDouble() > 0.6);
    assertTrue(Files.readString(fit.resolve("report.html")).contains("Kaplan-Meier"));
    assertEquals(
        summary.get("concordance").asDouble(),
        Run.summary(predict(fit, input, "")).get("concordance").asDouble(),
        1e-12);
    Path baseline = fit.resolve("baseline.csv");
    List<String> lines = Files.readAllLines(baseline);
    Files.write(baseline, lines.subList(0, lines.size() - 1));
    Files.deleteIfExists(fit.resolve(".baseline.csv.crc"));
    Run.of("verify --model {}", fit).exits(ExitStatus.NOT_VERIFIED).says("baseline hazard");
  }

  /** The figures are those of coxph and survfit in R's package survival. */
  @Test
  void survivalFollowsTheBaselineOfTheRowsStratum() throws IOException {
    Path input = patients(i -> i % 3 == 0 ? "0" : "1");
    Path fit = fit("solve --strata site --covariates age --lambda 1e9 " + COX, input);
    assertArrayEquals(
        new double[] {0.00826140}, Run.numbers(fit.resolve("coefficients.csv"), "value"), 1e-6);
    Path predictions = predict(fit, input, "--times 0,3.5").resolve("predictions.csv");
    assertEquals(1, Run.numbers(predictions, "survival at 0")[0]);
    assertArrayEquals(
        new double[] {0.60190321, 0.73164979},
        Arrays.copyOf(Run.numbers(predictions, "survival at 3.5"), 2),
        1e-6);
  }

  @Test
  void everyCodingOfTheEventsGivesOneModel() throws IOException {
    double expected = objective(i -> i % 3 == 0 ? "0" : "1");
    assertEquals(expected, objective(i -> i % 3 == 0 ? "FALSE" : "True"), 1e-9);
    assertEquals(expected, objective(i -> i % 3 == 0 ? "1" : "2"), 1e-9);
  }

  @Test
  void newRowsAreScoredOnlyWhereTheirOutcomesAreClear() throws IOException {
    Path fit =
        fit("solve --strata site --lambda 0.1 " + COX, patients(i -> i % 3 == 0 ? "1" : "2"));
    assertFalse(Run.summary(predict(fit, patients(i -> "1"), "")).has("concordance"));
    Path odd = patients(i -> i == 0 ? "unknown" : i % 3 == 0 ? "1" : "2");
    Files.writeString(odd, Files.readString(odd).replaceFirst("south", ""));
    Path predicted = predict(fit, odd, "--times 3");
    assertEquals(28, Run.summary(predicted).get("scoredRows").asInt());
    assertEquals("", Run.column(predicted.resolve("predictions.csv"), "survival at 3").get(1));
    Run.of(
            "predict --model {} --input {} --strata sight --output {}",
            fit,
            odd,
            scratch.resolve("out"))
        .exits(0)
        .says("no row is scored");
  }

  @Test
  void genotypesTakeTheirEventsFromThePhenotypesWithPlinksMissingCodes() throws IOException {
    Path bed = SharedData.path("cases/cohort.bed");
    List<String> people = Files.readAllLines(bed.resolveSibling("cohort.fam"));
    Random random = new Random(1);
    Path table =
        Files.writeString(
            scratch.resolve("follow-up.csv"),
            IntStream.range(0, people.size())
                .mapToObj(
                    i ->
                        "%s,%s,%s,%s\n"
                            .formatted(
                                people.get(i).split("\\s+", -1)[1],
                                random.nextInt(50),
                                i < 2 ? -9 * i : 1 + random.nextInt(2),
                                i == 2 ? -9 : 0))
                .collect(Collectors.joining("", "IID,time,dead,shift\n", "")));
    Path fit =
        fit(
            "solve --rho-ratio 0.95 --standardize --offset shift --labels " + table + " " + COX,
            bed);
    assertEquals(people.size() - 3, Run.summary(fit).get("rows").asInt());
    assertEquals(
        people.size() - 3,
        Run.summary(predict(fit, bed, "--times 10 --labels " + table)).get("scoredRows").asInt());
  }

  @Test
  void mistakesAreRefusedWithTheirPlace() throws IOException {
    refuse(COX, patients(i -> "0")).isRefused("no events");
    refuse(COX, patients(i -> i == 4 ? "3" : "1")).says("line 6").isRefused("0 and 1");
    refuse(COX, patients(i -> i == 4 ? "" : "1")).says("line 6").isRefused("--missing drop");
    refuse(COX, patients(i -> Integer.toString(i % 3))).isRefused("0 and 2");
    Path input = patients(i -> i == 4 ? "-1" : "1");
    refuse("--label dead --loss poisson", input).says("line 6").isRefused("negative");
    refuse("--label dead --event time --loss cox", input).isRefused("line 4");
    Path exposures =
        Files.writeString(scratch.resolve("exposures.csv"), "cases,people,x\n1,900,1\n2,5000,3\n");
    refuse("--label cases --loss poisson --offset people", exposures)
        .isRefused("logarithm of each row's exposure");
    refuse("--label time --loss cox", input).isRefused("needs --event");
    refuse("--label time --strata site", input).isRefused("only with --loss cox");
    refuse("--label time --ties breslow", input).isRefused("only with --loss cox");
    refuse("--offset exposure", SharedData.path("cases/plain.svm")).isRefused("must be a column");
  }

  private Path patients(IntFunction<String> event) throws IOException {
    return Files.writeString(
        Files.createTempFile(scratch, "patients", ".csv"),
        IntStream.range(0, 30)
            .mapToObj(
                i ->
                    "%s,%s,%s,%s,%s\n"
                        .formatted(
                            1 + i % 7,
                            event.apply(i),
                            i % 2 == 0 ? "=north" : "south",
                            40 + i * i % 23 - i % 7,
                            i % 5))
            .collect(Collectors.joining("", "time,dead,site,age,dose\n", "")));
  }

  private double objective(IntFunction<String> event) throws IOException {
    return Run.summary(fit("solve --lambda 0.1 " + COX, patients(event)))
        .get("objective")
        .asDouble();
  }

  private Path fit(String command, Path input) throws IOException {
    Path out = Files.createTempDirectory(scratch, "fit").resolve("out");
    Run.of(command + " --input {} --output {}", input, out).exits(0);
    Run.of("verify --model {}", out).exits(0);
    return out;
  }

  private Path predict(Path model, Path input, String flags) throws IOException {
    Path out = Files.createTempDirectory(scratch, "predict").resolve("out");
    Run.of("predict --model {} --input {} --output {} " + flags, model, input, out).exits(0);
    return out;
  }

  private Run refuse(String flags, Path input) {
    return Run.of(
        "solve --rho-ratio 0.9 --input {} --output {} " + flags, input, scratch.resolve("none"));
  }
}

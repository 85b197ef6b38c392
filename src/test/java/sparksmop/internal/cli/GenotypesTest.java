package sparksmop.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.internal.io.plink.TestCohort;
import sparksmop.internal.linalg.Vectors;
import sparksmop.testing.SharedData;

/** Genotypes from the command line: fitting, predicting, and scoring with PLINK. */
class GenotypesTest {
  private static final TestCohort TRAINING = TestCohort.random(203, 40, 1);
  private static final TestCohort LATER = TestCohort.random(21, 40, 2);
  private static final Path PLINK = Path.of("/usr/bin/plink1.9");
  private static final Path MICE = Path.of("/usr/share/doc/gemma/example/mouse_hs1940.bed.gz");

  @TempDir static Path folder;

  private static Path fit;

  /** The later cohort, with its variants reversed and their alleles swapped. */
  private static Path later;

  @BeforeAll
  static void fitAModel() throws IOException {
    fit = folder.resolve("fit");
    Run.of(
            "solve --input {} --intercept --standardize --rho-ratio 0.7 --output {}",
            TRAINING.write(folder, "training"),
            fit)
        .exits(0)
        .says("left out");
    later = LATER.write(folder, "later", IntStream.range(0, 40).map(j -> 39 - j).toArray(), true);
  }

  @Test
  void predictsByNameAndAlleleWithTheMeansOfTheFit() throws IOException {
    Path predicted = folder.resolve("predicted");
    Run.of("predict --model {} --input {} --output {}", fit, later, predicted)
        .exits(0)
        .says("other order");
    assertArrayEquals(
        expectedPredictions(),
        Run.numbers(predicted.resolve("predictions.csv"), "prediction"),
        1e-12);
    assertEquals("p20", Run.column(predicted.resolve("predictions.csv"), "id").get(20));
  }

  @Test
  void plinkScoresAsWePredict() throws Exception {
    assumeInstalled(PLINK, "plink1.9");
    Path scores = folder.resolve("scores");
    String[] command =
        Run.words(
            "{} --bfile {} --score {} sum --read-freq {} --memory 64 --allow-no-sex --out {}",
            PLINK,
            folder.resolve("later"),
            fit.resolve("score.txt"),
            fit.resolve("score.frq"),
            scores);
    Process plink = new ProcessBuilder(command).redirectErrorStream(true).start();
    String log = new String(plink.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, plink.waitFor(), log);
    double intercept = Run.summary(fit).get("intercept").asDouble();
    double[] scored =
        Files.readAllLines(Path.of(scores + ".profile")).stream()
            .skip(1)
            .mapToDouble(line -> intercept + Double.parseDouble(line.replaceFirst(".* ", "")))
            .toArray();
    // PLINK prints six digits.
    assertArrayEquals(expectedPredictions(), scored, 1e-5);
  }

  @Test
  void refusesToPredictWithoutAVariantOrItsAllele() throws IOException {
    String predict = "predict --model {} --input {} --output {}";
    Path fewer = LATER.write(folder, "fewer", IntStream.range(1, 40).toArray(), false);
    Run.of(predict, fit, fewer, folder.resolve("none")).isRefused("variants: 'rs0_A'");
    Path flipped = LATER.write(folder, "flipped");
    Path bim = folder.resolve("flipped.bim");
    Files.writeString(bim, Files.readString(bim).replace("A\tG", "T\tC"));
    Run.of(predict, fit, flipped, folder.resolve("none")).isRefused("has the alleles 'T' and 'C'");
  }

  @Test
  void joinsLabelsAndCovariatesById() throws IOException {
    List<String> table = new ArrayList<>(List.of("IID,height,site", "stranger,1,north"));
    double[] counts = TRAINING.values(7, IntStream.range(0, 203).toArray());
    double[] heights = new double[203];
    for (int person = 202; person >= 0; person--) {
      boolean north = person % 3 == 0;
      heights[person] = (north ? 175 : 170) + 2 * counts[person];
      table.add("p" + person + "," + heights[person] + "," + (north ? "north" : "south"));
    }
    Path labels = Files.write(folder.resolve("heights.csv"), table);
    Path bed = folder.resolve("training.bed");
    Path joined = folder.resolve("joined");
    Run.of(
            "solve --input {} --labels {} --label height --covariates site --intercept --rho-ratio 1e-6 --output {}",
            bed,
            labels,
            joined)
        .exits(0);
    assertEquals(
        List.of("rs7"),
        Files.readAllLines(joined.resolve("score.txt")).stream()
            .map(line -> line.replaceFirst("\t.*", ""))
            .toList());
    Path predicted = folder.resolve("heights");
    Run.of("predict --model {} --input {} --labels {} --output {}", joined, bed, labels, predicted)
        .exits(0);
    assertArrayEquals(
        heights, Run.numbers(predicted.resolve("predictions.csv"), "prediction"), 1e-4);
    Run.of("predict --model {} --input {} --output {}", joined, bed, folder.resolve("none"))
        .isRefused("--labels");
  }

  @Test
  void findsTheTruthOfAGeneratedCohort() throws IOException {
    Path cohort = folder.resolve("cohort");
    Run.of("generate --kind genotypes --rows 801 --columns 300 --non-zeros 4 --output {}", cohort)
        .exits(0);
    Path found = folder.resolve("found");
    Run.of(
            "solve --input {} --intercept --standardize --rho-ratio 0.3 --output {}",
            cohort.resolve("data.bed"),
            found)
        .exits(0);
    assertEquals(
        Run.column(cohort.resolve("truth.csv"), "name"),
        Run.column(found.resolve("coefficients.csv"), "name"));
  }

  @Test
  @Tag("slow")
  void validatesATraitOfRealMiceByCage() throws IOException {
    assumeInstalled(MICE, "gemma-doc");
    Path path = folder.resolve("mice");
    Run.of(
            "path --input {} --labels {} --id SUBJECT.NAME --label Obesity.EndNormalBW --covariates GENDER --fold-by cage --intercept --standardize --folds 5 --output {}",
            MICE,
            SharedData.path("real/mice-traits.csv"),
            path)
        .exits(0);
    assertTrue(Files.readAllLines(path.resolve("score.txt")).size() > 20);
  }

  private static double[] expectedPredictions() throws IOException {
    double[] expected = Vectors.filled(21, Run.summary(fit).get("intercept").asDouble());
    List<String> names = Run.column(fit.resolve("coefficients.csv"), "name");
    double[] values = Run.numbers(fit.resolve("coefficients.csv"), "value");
    for (int k = 0; k < values.length; k++) {
      int variant = Integer.parseInt(names.get(k).replaceAll("rs|_A", ""));
      double mean = TRAINING.mean(variant, TRAINING.used());
      Vectors.add(
          values[k],
          IntStream.of(LATER.calls()[variant])
              .mapToDouble(call -> call < 0 ? mean : call)
              .toArray(),
          expected);
    }
    return expected;
  }

  private static void assumeInstalled(Path file, String debianPackage) {
    assertTrue(
        Files.exists(file) || System.getenv("CI") == null, "CI must install " + debianPackage);
    assumeTrue(Files.exists(file), "install Debian's " + debianPackage + " to run this test");
  }
}

package sparksmop.internal.cli;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.io.plink.PlinkPrograms.assumeInstalled;
import static sparksmop.internal.io.plink.PlinkPrograms.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.io.plink.TestCohort;
import sparksmop.internal.linalg.Vectors;
import sparksmop.testing.SharedData;

/** Genotypes from the command line: fitting, predicting, and scoring with PLINK. */
class GenotypesTest {
  private static final TestCohort TRAINING = TestCohort.random(203, 40, 1);
  private static final TestCohort LATER = TestCohort.random(21, 40, 2);
  private static final String PREDICT = "predict --model {} --input {} --output {}";

  /** As many as PLINK prints. */
  private static final double SIX_DIGITS = 1e-5;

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

  @ParameterizedTest
  @ValueSource(strings = {"multinomial", "poisson", "cox --event event"})
  void everyLossFitsCallsAsItFitsTheSameNumbersInATable(String loss, @TempDir Path own)
      throws IOException {
    int[] people = IntStream.range(0, 203).toArray();
    List<double[]> variants =
        IntStream.range(0, 40).mapToObj(j -> TRAINING.values(j, people)).toList();
    List<String> table =
        new ArrayList<>(
            List.of(
                "IID,grade,event"
                    + IntStream.range(0, 40).mapToObj(j -> ",v" + j).collect(joining())));
    for (int i : people) {
      long grade = Math.round(Math.max(0, Math.min(3, TRAINING.trait()[i] + 1)));
      table.add(
          "p%s,%s,%s".formatted(i, grade, i % 3 > 0)
              + variants.stream().map(variant -> "," + variant[i]).collect(joining()));
    }
    Path labels = Files.write(own.resolve("table.csv"), table);
    String path =
        "path --folds 3 --intercept --standardize --rho-ratios 0.97,0.94 --id IID --label grade --output {} --loss "
            + loss;
    Run.of(
            path + " --input {} --labels {}",
            own.resolve("calls"),
            folder.resolve("training.bed"),
            labels)
        .exits(0);
    Run.of(
            path + " --input {}" + (loss.contains("event") ? "" : " --ignore-columns event"),
            own.resolve("numbers"),
            labels)
        .exits(0);
    for (String figure : List.of("objective", "validationError")) {
      assertArrayEquals(
          Run.numbers(own.resolve("numbers/points.csv"), figure),
          Run.numbers(own.resolve("calls/points.csv"), figure),
          1e-3);
    }
  }

  @Test
  void plinkScoresAutosomesAsTheyAre() throws Exception {
    shell(
        folder,
        "plink --bfile later --score fit/score.txt sum --read-freq fit/score.frq --out scores");
    assertArrayEquals(
        expectedPredictions(), scores(fit, folder.resolve("scores.profile")), SIX_DIGITS);
  }

  @Test
  void theRecipeScoresEveryVariantAsWePredict(@TempDir Path own) throws Exception {
    List<String> chromosomes = List.of("2", "X", "chrY", "MT", "XY", "23", "0", "scaffold_7");
    TRAINING.write(own, "training");
    TestCohort cohort = TestCohort.random(21, 40, 2);
    cohort.calls()[39] = IntStream.range(0, 21).map(person -> -(person % 2)).toArray();
    cohort.write(own, "new", IntStream.range(0, 40).toArray(), true);
    for (String name : List.of("training", "new")) {
      edit(
          own.resolve(name + ".bim"),
          "(?m)^1\trs(\\d+)",
          line -> chromosomes.get(Integer.parseInt(line.group(1)) / 5) + "\trs" + line.group(1));
      edit(own.resolve(name + ".bim"), "\trs\\d*[12]\t", id -> "\t.\t");
      edit(own.resolve(name + ".bim"), "(rs\\d*0\t0\t)\\d+", line -> "$1-9");
      edit(own.resolve(name + ".fam"), "(p\\d*[0-4] 0 0) 2", line -> "$1 1");
    }
    edit(own.resolve("new.bim"), "(rs39\t.*)\tA", line -> "$1\t.");
    Run.of(
            "solve --input {} --intercept --lambda 3 --output {}",
            own.resolve("training.bed"),
            own.resolve("fit"))
        .exits(0)
        .says("on chromosome X, Y or MT and")
        .says("with a negative position and")
        .says("with a repeated id");
    assertTheRecipeAgrees(own);
  }

  @Test
  @Tag("slow")
  void theRecipeScoresRealMiceAsWePredict(@TempDir Path own) throws Exception {
    assumeInstalled(MICE, "gemma-doc");
    shell(
        own,
        "for part in bed bim fam; do gzip -dc %s > new.$part; done"
            .formatted(MICE.toString().replace(".bed", ".$part")));
    Run.of(
            "solve --input {} --intercept --standardize --rho-ratio 0.75 --output {}",
            own.resolve("new.bed"),
            own.resolve("fit"))
        .exits(0)
        .says("with a negative position");
    assertTheRecipeAgrees(own);
  }

  @ParameterizedTest
  @CsvSource({"A, C", "C, A", "C, G", "., C", "0, T"})
  void refusesAVariantWithAnotherAllele(String first, String second, @TempDir Path own)
      throws IOException {
    Path bed = LATER.write(own, "new");
    edit(own.resolve("new.bim"), "(rs0\t.*)A\tG", line -> "$1" + first + "\t" + second);
    Run.of(PREDICT, fit, bed, own.resolve("none"))
        .isRefused(
            "'rs0_A' of the alleles A/G, but in %s that variant has the alleles '%s' and '%s'"
                .formatted(bed, first, second));
  }

  @ParameterizedTest
  @CsvSource({"., G, 0", "0, G, 0", "., A, 2", "0, A, 2"})
  void anAlleleThatNobodyHasFitsAny(String first, String second, int copies, @TempDir Path own)
      throws IOException {
    TestCohort cohort = TestCohort.random(21, 40, 2);
    Arrays.fill(cohort.calls()[0], copies);
    double[] expected = predictions(fit, cohort.write(own, "both"));
    Arrays.fill(cohort.calls()[0], 0);
    Path bed = cohort.write(own, "one");
    edit(own.resolve("one.bim"), "(rs0\t.*)A\tG", line -> "$1" + first + "\t" + second);
    assertArrayEquals(expected, predictions(fit, bed));
  }

  @Test
  void aRepeatedIdIsRefusedOnlyIfTheModelCannotTellWhichToUse(@TempDir Path own)
      throws IOException {
    int[] twice = IntStream.concat(IntStream.of(1, 2, 0), IntStream.range(0, 40)).toArray();
    Path bed = LATER.write(own, "new", twice, false);
    edit(own.resolve("new.bim"), "rs[12](\t0\t[12]\t)", line -> ".$1");
    Run.of(PREDICT, fit, bed, own.resolve("none"))
        .isRefused("'rs0_A', but that variant is repeated");
    edit(own.resolve("new.bim"), "(rs0\t0\t3\t)A", line -> "$1C");
    assertArrayEquals(expectedPredictions(), predictions(fit, bed), 1e-12);
  }

  @Test
  void variantsWithoutAnIdAreNamedAndFoundBySite(@TempDir Path own) throws IOException {
    Path bed = TRAINING.write(own, "training");
    edit(own.resolve("training.bim"), "rs\\d+", id -> ".");
    Path unnamed = own.resolve("fit");
    Run.of("solve --input {} --intercept --standardize --rho-ratio 0.7 --output {}", bed, unnamed)
        .exits(0)
        .says("40 variants share their id");
    assertEquals("1:1:G:A_A", Run.column(unnamed.resolve("coefficients.csv"), "name").get(0));
    Path swapped = LATER.write(own, "new", IntStream.range(0, 40).toArray(), true);
    assertArrayEquals(expectedPredictions(), predictions(unnamed, swapped), 1e-9);
  }

  @Test
  void zeroInTheFamIsMissingForAModelOfCasesAndControls(@TempDir Path own) throws IOException {
    double[] status =
        IntStream.of(TRAINING.calls()[0]).mapToDouble(call -> call > 0 ? 2 : 1).toArray();
    Path model = own.resolve("fit");
    Run.of(
            "solve --input {} --intercept --lambda 3 --output {}",
            new TestCohort(TRAINING.calls(), status).write(own, "training"),
            model)
        .exits(0);
    double[] oneCase = new double[21];
    oneCase[4] = 2;
    Path out = own.resolve("out");
    Run.of(PREDICT, model, new TestCohort(LATER.calls(), oneCase).write(own, "new"), out)
        .exits(0)
        .says("0 is missing");
    assertEquals(
        Math.abs(2 - Run.numbers(out.resolve("predictions.csv"), "prediction")[4]),
        Run.summary(out).get("rootMeanSquaredError").asDouble(),
        1e-12);
  }

  @Test
  void refusesToPredictWithoutAVariantOrItsAllele() throws IOException {
    Path fewer = LATER.write(folder, "fewer", IntStream.range(1, 40).toArray(), false);
    Run.of(PREDICT, fit, fewer, folder.resolve("none")).isRefused("variants: 'rs0_A'");
    Path flipped = LATER.write(folder, "flipped");
    Path bim = folder.resolve("flipped.bim");
    Files.writeString(bim, Files.readString(bim).replace("A\tG", "T\tC"));
    Run.of(PREDICT, fit, flipped, folder.resolve("none")).isRefused("has the alleles 'T' and 'C'");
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

  /** Runs the commands of the documentation on the result "fit" and the file set "new". */
  private static void assertTheRecipeAgrees(Path place) throws Exception {
    Matcher recipe =
        Pattern.compile("```sh\n(awk .*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("docs/genotypes.md")));
    assertTrue(recipe.find());
    shell(place, recipe.group(1));
    Path model = place.resolve("fit");
    double[] expected = predictions(model, place.resolve("new.bed"));
    assertArrayEquals(expected, scores(model, place.resolve("scores.profile")), SIX_DIGITS);
    assertArrayEquals(expected, scores(model, place.resolve("scores.sscore")), SIX_DIGITS);
  }

  /** The last column of PLINK's report, plus the intercept. */
  private static double[] scores(Path model, Path report) throws IOException {
    double intercept = Run.summary(model).get("intercept").asDouble();
    return Files.readAllLines(report).stream()
        .skip(1)
        .mapToDouble(line -> intercept + Double.parseDouble(line.replaceFirst(".*\\s", "")))
        .toArray();
  }

  private static double[] predictions(Path model, Path bed) throws IOException {
    Path out = Path.of(bed + ".predicted");
    Run.of(PREDICT, model, bed, out).exits(0);
    return Run.numbers(out.resolve("predictions.csv"), "prediction");
  }

  private static void edit(Path file, String pattern, Function<MatchResult, String> replacement)
      throws IOException {
    Files.writeString(
        file, Pattern.compile(pattern).matcher(Files.readString(file)).replaceAll(replacement));
  }
}

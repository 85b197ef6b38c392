package sparksmop.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.io.plink.PlinkPrograms.shell;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.internal.io.plink.ImputedCohort;
import sparksmop.internal.linalg.Vectors;
import sparksmop.testing.TestSpark;

/** The three formats of genotypes and their filters, from the command line. */
class BiobankFilesTest {
  private static final String SOLVE =
      "solve --intercept --standardize --rho-ratio 0.5 --input {} --output {} ";

  @TempDir static Path data;

  @TempDir Path folder;

  /**
   * The autosomes of one cohort, as dosages and as hard calls. plink2 rounds phased dosages as it
   * writes BGEN, so the phases are dropped. One file has REF first, as UK Biobank's do.
   */
  @BeforeAll
  static void writeEveryFormat() throws Exception {
    ImputedCohort.write(data, "all", 150, 3);
    shell(
        data,
        """
        plink2 --pfile all --autosome --pheno all.psam --no-psam-pheno --pheno-name height --make-pgen erase-phase --out imputed
        plink2 --pfile imputed --export bgen-1.3 --out imputed
        plink2 --pfile imputed --export bgen-1.2 ref-first --out swapped
        plink2 --pfile imputed --make-bed --out typed
        plink2 --bfile typed --make-pgen --export bgen-1.2 bits=8 --out typed
        """);
  }

  @ParameterizedTest
  @CsvSource({"typed.bed, typed.pgen", "typed.bed, typed.bgen", "imputed.pgen, imputed.bgen"})
  void theSameDataGivesTheSameModel(String first, String second) throws IOException {
    Run.of(SOLVE, data.resolve(first), folder.resolve("first")).exits(0);
    Run.of(SOLVE, data.resolve(second), folder.resolve("second")).exits(0);
    for (String file : List.of("variants.csv", "score.frq")) {
      assertEquals(
          Files.readString(folder.resolve("first/" + file)),
          Files.readString(folder.resolve("second/" + file)));
    }
    assertArrayEquals(predictions("first", first, ""), predictions("first", second, ""));
  }

  @Test
  void dosagesArePredictedAsPlinkScoresThem() throws Exception {
    Path fit = folder.resolve("fit");
    Run.of(SOLVE, data.resolve("imputed.pgen"), fit).exits(0);
    Files.write(folder.resolve("keep"), people(20, 150));
    shell(
        folder,
        "plink2 --pfile %s/imputed --keep keep --read-freq fit/score.frq --score fit/score.txt cols=+scoresums --out scores"
            .formatted(data));
    double intercept = Run.summary(fit).get("intercept").asDouble();
    double[] expected =
        Files.readAllLines(folder.resolve("scores.sscore")).stream()
            .skip(1)
            .mapToDouble(line -> intercept + Double.parseDouble(line.replaceFirst(".*\\s", "")))
            .toArray();
    TestSpark.session().conf().set("spark.smop.partitions", 3);
    try {
      for (String file : List.of("imputed.pgen", "swapped.bgen")) {
        assertArrayEquals(expected, predictions("fit", file, "--keep " + folder + "/keep"), 1e-4);
      }
    } finally {
      TestSpark.session().conf().unset("spark.smop.partitions");
    }
  }

  @Test
  void aFilteredPathIsVerifiedWithItsFiltersAndListsItsVariants() throws IOException {
    Path keep = Files.write(folder.resolve("keep"), people(0, 140));
    Path ids = Files.write(folder.resolve("ids"), ids(30, 100));
    Path fit = folder.resolve("fit");
    Run.of(
            "path --input {} --labels {} --label height --covariates SEX --keep {} --extract {} --maf 0.05 --geno 0.2 --intercept --standardize --rho-ratios 0.9,0.8 --folds 2 --output {}",
            data.resolve("imputed.bgen"),
            data.resolve("all.psam"),
            keep,
            ids,
            fit)
        .exits(0)
        .says("--keep leaves 140 of the 150 people")
        .says("--extract leaves 70 of the 112 variants")
        .says("are rarer than --maf allows");
    Path variants = fit.resolve("variants.csv");
    String table = Files.readString(variants);
    assertTrue(
        table.startsWith("index,name,chromosome,position,countedAllele,otherAllele,value\n"));
    assertTrue(table.contains(",rs70_A,2,5070000,A,G,"), table);
    assertTrue(Files.readString(fit.resolve("report.html")).contains("rs70_A at 2:5070000"));

    Run.of("verify --model {}", fit).exits(0);
    Files.writeString(variants, table.replace(",5070000,", ",5070001,"));
    Run.of("verify --model {}", fit).exits(5).says("variants.csv does not hold");
    Files.writeString(variants, table);
    Files.write(keep, people(1, 141));
    Run.of("verify --model {}", fit).exits(5).says("the data is not the data");
  }

  @Test
  void aCheckpointIsOfTheFilteredData() throws IOException {
    Path ids = Files.write(folder.resolve("ids"), ids(0, 100));
    String line = SOLVE + "--extract {} --checkpoint-interval 0";
    Object[] values = {data.resolve("imputed.pgen"), folder.resolve("fit"), ids};
    TestSpark.session();
    PrintWriter failing =
        new PrintWriter(Writer.nullWriter()) {
          @Override
          public void println(String text) {
            if (text.startsWith("pass   2")) {
              throw new IllegalStateException("the cluster went away");
            }
          }
        };
    assertEquals(1, Cli.run(failing, failing, Run.words(line, values)));
    Files.write(ids, ids(1, 101));
    Run.of(line, values).isRefused("other data");
    Files.write(ids, ids(0, 100));
    Run.of(line, values).exits(0);
    assertTrue(Run.summary(folder.resolve("fit")).get("resumed").asBoolean());
  }

  @Test
  void refusesFiltersThatLeaveNothingOrDoNotApply() throws IOException {
    Path pgen = data.resolve("typed.pgen");
    Path fit = folder.resolve("fit");
    Path list = Files.writeString(folder.resolve("list"), "p0\nrs6_A\n");
    Run.of(SOLVE + "--keep {}", pgen, fit, list).isRefused("a family and an id, such as 'f0 p0'");
    Run.of(SOLVE + "--extract {}", pgen, fit, list).isRefused("names no variant");
    Files.writeString(list, "rs6\n");
    Run.of(SOLVE + "--extract {} --geno 0.5", pgen, fit, list).isRefused("no variant of");
    Run.of(SOLVE + "--maf 5", pgen, fit).isRefused("--maf must be from 0 to 0.5");
    Run.of(Run.KILN + " --geno 0.1 --output {}", fit).isRefused("--geno does not apply");
    Run.of(SOLVE, pgen, fit).exits(0);
    Run.of("predict --model {} --input {} --maf 0.1 --output {}", fit, pgen, folder.resolve("none"))
        .isRefused("apply to a fit");
  }

  @Test
  void predictsFromASetForEachChromosomeUnlessAVariantHasMoreAlleles() throws Exception {
    Run.of(SOLVE, data.resolve("typed.bed"), folder.resolve("fit")).exits(0);
    shell(
        data,
        "for c in 1 2; do plink2 --pfile typed --chr $c --make-pgen --export bgen-1.3 --out chr$c; done");
    double[] expected = predictions("fit", "typed.bed", "");
    assertArrayEquals(expected, predictions("fit", "chr?.bgen", ""));
    Path pvar = data.resolve("chr2.pvar");
    Files.writeString(pvar, Files.readString(pvar).replace("rs70\tG\tA", "rs70\tG\tA,T"));
    Run.of(
            "predict --model {} --input {} --output {}",
            folder.resolve("fit"),
            data.resolve("chr?.pgen"),
            folder.resolve("none"))
        .isRefused("that variant does not have exactly two alleles");
  }

  @Test
  void anEmptyModelPredictsItsIntercept() throws IOException {
    Path fit = folder.resolve("fit");
    Run.of(SOLVE.replace("0.5", "1"), data.resolve("imputed.pgen"), fit).exits(0);
    assertArrayEquals(
        Vectors.filled(150, Run.summary(fit).get("intercept").asDouble()),
        predictions("fit", "imputed.bgen", ""));
    Run.of("verify --model {}", fit).exits(0);
  }

  @Test
  void damageThatAnExecutorFindsIsBadInput() throws IOException {
    Run.of(SOLVE, data.resolve("typed.bgen"), folder.resolve("fit")).exits(0);
    byte[] bytes = Files.readAllBytes(data.resolve("typed.bgen"));
    // The four bytes before the description of rs71 are the checksum of rs70, which the model uses.
    bytes[new String(bytes, ISO_8859_1).indexOf("rs71") - 5] ^= 1;
    Path damaged = Files.write(folder.resolve("damaged.bgen"), bytes);
    Files.copy(data.resolve("typed.sample"), folder.resolve("damaged.sample"));
    String words = "variant 71 of " + damaged + " is cut off or damaged";
    Path none = folder.resolve("none");
    Run.of(SOLVE, damaged, none).isRefused(words);
    Run.of(SOLVE + "--maf 0.1", damaged, none).isRefused(words);
    Run.of("predict --model {} --input {} --output {}", folder.resolve("fit"), damaged, none)
        .isRefused(words);
  }

  private double[] predictions(String model, String file, String flags) throws IOException {
    Path out = folder.resolve(file.replace("?", "") + ".predicted");
    Run.of(
            "predict --model {} --input {} --output {} " + flags,
            folder.resolve(model),
            data.resolve(file),
            out)
        .exits(0);
    return Run.numbers(out.resolve("predictions.csv"), "prediction");
  }

  private static List<String> people(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> "f" + i / 3 + " p" + i).toList();
  }

  private static List<String> ids(int from, int to) {
    return IntStream.range(from, to).mapToObj(j -> "rs" + j).toList();
  }
}

package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextTest {
  private static final String BOTH =
      " --label y --text title --text body --ignore-columns id --intercept";

  @TempDir Path scratch;
  private Path table;
  private int runs;

  /** The label needs a phrase of each text, a number and a level. */
  @BeforeEach
  void writeTable() throws IOException {
    Random random = new Random(1);
    List<String> words = List.of("good", "not", "=cmd", "<b>", "plot", "film", "the", "long");
    Supplier<String> text =
        () ->
            random
                .ints(random.nextInt(9), 0, 8)
                .mapToObj(words::get)
                .collect(Collectors.joining(" "));
    List<String> lines = new ArrayList<>(List.of("id,title,y,price,shop,body"));
    for (int row = 0; row < 200; row++) {
      String title = text.get();
      String body = text.get();
      double price = 1000 * random.nextDouble();
      double y =
          (title.contains("<b>") ? 2 : 0)
              - (body.contains("not good") ? 3 : 0)
              + price / 500
              + row % 2
              + 0.1 * random.nextGaussian();
      lines.add("r%s,%s,%s,%s,s%s,%s".formatted(row, title, y, price, row % 2, body));
    }
    table = Files.write(scratch.resolve("table.csv"), lines);
  }

  @Test
  void aModelOfTextsNumbersAndLevelsPredictsAndVerifiesFromRawText() throws IOException {
    Path fit = fit("path --folds 4 --standardize --tokens blanks --phrase-value presence" + BOTH);
    List<String> names = Run.column(fit.resolve("coefficients.csv"), "name");
    double[] values = Run.numbers(fit.resolve("coefficients.csv"), "value");
    assertEquals(2, values[names.indexOf("title:<b>")], 0.15);
    assertEquals(-3, values[names.indexOf("body:not good")], 0.3);
    long documents =
        Run.column(table, "title").stream().filter(title -> title.contains("<b>")).count();
    String page = Files.readString(fit.resolve("report.html"));
    int raising = page.indexOf("title:&lt;b&gt; (in " + documents + " documents)");
    assertTrue(
        page.indexOf("Phrases that raise") < raising
            && raising < page.indexOf("Phrases that lower"));
    assertTrue(page.indexOf("Phrases that lower") < page.indexOf("body:not good (in "));

    Run.of("verify --model {}", fit).exits(0);
    Path scores = scratch.resolve("scores");
    Run.of("predict --model {} --input {} --output {}", fit, table, scores).exits(0);
    assertEquals(
        Run.summary(fit).get("rSquared").asDouble(),
        Run.summary(scores).get("rSquared").asDouble(),
        1e-12);
    Path other = Files.writeString(scratch.resolve("other.csv"), "title,price,shop\ngood,1,s0\n");
    Run.of("predict --model {} --input {} --output {}", fit, other, scratch.resolve("p"))
        .isRefused("lacks columns that the model uses: 'body'");
  }

  @Test
  void phrasesAreStandardisedOnlyIfAsked() throws IOException {
    String solve = "solve --lambda 5" + BOTH + " --features price";
    double deviation = new StandardDeviation().evaluate(Run.numbers(table, "price"));
    Path weights = Files.writeString(scratch.resolve("weights.csv"), "price," + deviation);
    double expected = objective(solve + " --penalty-weights " + weights);
    assertEquals(expected, objective(solve + " --standardize"), 1e-6 * expected);
    assertTrue(objective(solve + " --standardize --standardize-text") < 0.9 * expected);
  }

  @Test
  void aWarmStartAndALabelTableFindPhrasesByName() throws IOException {
    Path first = fit("solve --rho-ratio 0.5" + BOTH);
    Path second = scratch.resolve("second");
    Run run =
        Run.of(
                "solve --rho-ratio 0.5 --ngrams 3 --input {} --warm-start {} --output {}" + BOTH,
                table,
                first,
                second)
            .exits(0);
    assertFalse(run.err().contains("lacks"), run.err());
    double joined =
        objective(
            "solve --rho-ratio 0.7 --intercept --label y --text body --features body --id id --covariates price --labels "
                + table);
    assertEquals(
        joined,
        objective(
            "solve --rho-ratio 0.7 --intercept --label y --text body --features body --covariates price"),
        1e-6 * joined);
  }

  @Test
  void aFileOfDocumentsAloneHasAPredictionForEach() throws IOException {
    Path fit = fit("solve --label y --text body --features body --lambda 5 --intercept");
    Path documents =
        Files.writeString(
            scratch.resolve("new.csv"),
            "body\n\"\"\n# not good\nnot; good\nunseen words | here\n\n");
    Path scores = scratch.resolve("scores");
    Run.of("predict --model {} --input {} --output {}", fit, documents, scores).exits(0);
    double[] found = Run.numbers(scores.resolve("predictions.csv"), "prediction");
    double intercept = Run.summary(fit).get("intercept").asDouble();
    assertArrayEquals(new double[] {intercept, found[2], found[1], intercept}, found);
    assertTrue(found[1] < intercept - 1);
  }

  @Test
  void aTitleThatIsTheLabelsNameMakesNoTableOfOneColumn() throws IOException {
    Path titled = Files.writeString(scratch.resolve("titled.csv"), "Yield\nyield;rain\n1;2\n3;5\n");
    Run.of("solve --label yield --lambda 1 --input {} --output {}", titled, scratch.resolve("out"))
        .exits(0)
        .says("rain");
  }

  @Test
  void freeTextThatIsLeftOutGetsANote() throws IOException {
    Path notes =
        Files.write(
            scratch.resolve("notes.csv"),
            IntStream.range(0, 30)
                .mapToObj(i -> i == 0 ? "label,x,note" : i + "," + i % 7 + ",a note on " + i)
                .toList());
    Run.of("solve --lambda 1 --input {} --output {}", notes, scratch.resolve("out"))
        .exits(0)
        .says("name it in --text");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--text body --ngrams 17 | --ngrams must be from 1 to 16",
        "--ngrams 3 | only with --text",
        "--text bdy | 'bdy'",
        "--text y | another role",
        "--text body --categorical body | another role",
        "--text body --tokens letters | words, blanks or characters",
        "--text body --standardize-text | only with --standardize",
        "--text body --poly-degree 2 | does not work with text",
        "--text body --features body --min-documents 500 | no feature columns"
      })
  void aSenselessChoiceIsRefused(String flags, String words) {
    Run.of(
            "solve --label y --lambda 1 --input {} --output {} " + flags,
            table,
            scratch.resolve("out"))
        .isRefused(words);
  }

  @Test
  void anOverLongDocumentAndAmbiguousNamesAreRefused() throws IOException {
    String solve = "solve --lambda 1 --text t --ngrams 16 --input {} --output {}";
    Path out = scratch.resolve("out");
    Run.of(
            solve,
            Files.writeString(
                scratch.resolve("long.csv"),
                "label,t\n1,short\n2," + "long ".repeat(130_000) + "\n"),
            out)
        .says("line 3")
        .isRefused("the limit is 625,000");
    Run.of(
            solve,
            Files.writeString(scratch.resolve("names.csv"), "label,t,t:a\n1,a,1\n2,b,3\n"),
            out)
        .isRefused("could be confused");
  }

  private double objective(String line) throws IOException {
    return Run.summary(fit(line)).get("objective").asDouble();
  }

  private Path fit(String line) {
    Path out = scratch.resolve("fit" + runs++);
    Run.of(line + " --input {} --output {}", table, out).exits(0);
    return out;
  }

  @Test
  void everyRowOfAFileOfDocumentsGetsAPredictionEvenFromAModelWithNoPhrase() throws IOException {
    Path two =
        Files.write(
            scratch.resolve("two.csv"), List.of("title,body", "good,film", ",", "<b>,not good"));
    Path one =
        Files.write(
            scratch.resolve("one.csv"),
            List.of("# exported", "body", "the long plot of the film", "good", "\"\"", "not good"));
    for (String lambda : List.of("0.5", "1e6")) {
      Path both =
          fit("solve --label y --text title --text body --features title,body --lambda " + lambda);
      assertEquals(3, predictions(both, two));
      assertEquals(
          4,
          predictions(fit("solve --label y --text body --features body --lambda " + lambda), one));
    }
  }

  @Test
  void aTextsNameMayHoldACommaAndRepeatedSentencesGetANote() throws IOException {
    List<String> lines = new ArrayList<>(List.of("y,\"review, full\""));
    IntStream.range(0, 1200).forEach(row -> lines.add(row % 7 + ",said once " + row / 2));
    Path file = Files.write(scratch.resolve("repeats.csv"), lines);
    String command = "solve --input {} --label y --rho-ratio 0.99 --overwrite --output {}";
    assertTrue(
        Run.of(command, file, scratch.resolve("out"))
            .exits(0)
            .err()
            .contains("If that is free text, name it in --text"));
    Run.of(command + " --text {}", file, scratch.resolve("out"), "review, full").exits(0);
  }

  private int predictions(Path model, Path input) throws IOException {
    Path out = scratch.resolve("predicted" + runs++);
    Run.of("predict --model {} --input {} --output {}", model, input, out).exits(0);
    return Run.column(out.resolve("predictions.csv"), "prediction").size();
  }
}

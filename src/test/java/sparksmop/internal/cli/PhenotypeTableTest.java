package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.io.plink.TestCohort;

/** Tables of phenotypes as PLINK's users write them. */
class PhenotypeTableTest {
  private static final int PEOPLE = 60;
  private static final TestCohort COHORT = TestCohort.random(PEOPLE, 12, 3);
  private static final String SOLVE =
      "solve --intercept --lambda 2 --input {} --labels {} --output {} ";

  @TempDir Path folder;
  private Path bed;
  private int runs;

  @BeforeEach
  void writeCohort() throws IOException {
    bed = COHORT.write(folder, "cohort");
  }

  @ParameterizedTest
  @CsvSource({"0, squared", "0.0, logistic", "-9, logistic", "-9.0, squared"})
  void aCodeInALabelIsMissingInAFitAndInPredict(String code, String loss) throws IOException {
    Path coded = table("cc", i -> i % 7 == 0 ? code : status(i));
    Path plain = table("cc", i -> i % 7 == 0 ? "NA" : status(i));
    Path fit =
        solve(coded, "--label cc --loss " + loss, "is missing, as in PLINK (9 of 60 values)");
    assertEquals(51, Run.summary(fit).get("rows").asInt());
    assertSameModel(solve(plain, "--label cc --loss " + loss, ""), fit, "");
    assertEquals(figures(predict(fit, plain, "")), figures(predict(fit, coded, "as in PLINK")));
    Run.of("verify --model {}", fit).exits(0);
  }

  @Test
  void strangersDoNotDecideTheCodingOrTheJoin() throws IOException {
    Path table = write("FID IID cc", i -> "0 p" + i + " " + (i < 5 ? "0" : status(i)));
    Files.writeString(table, "all total 83\n0 twin 1\n1 twin 2\n", StandardOpenOption.APPEND);
    Path fit = solve(table, "--label cc", "60 people have another family");
    assertEquals(55, Run.summary(fit).get("rows").asInt());
  }

  @Test
  void eachLabelHasItsOwnCoding() throws IOException {
    IntFunction<String> others = i -> " " + i % 2 + " " + i % 4;
    String labels = "--label cc --label binary --label count";
    Path coded =
        solve(
            table("cc binary count", i -> (i < 5 ? "0" : status(i)) + others.apply(i)),
            labels,
            "'cc': 1 is a control");
    Path plain =
        solve(
            table("cc binary count", i -> (i < 5 ? "NA" : status(i)) + others.apply(i)),
            labels,
            "");
    assertSameModel(plain, coded, "label0-");
    assertEquals(
        List.of("55", "60", "60"), Run.summary(coded).get("labels").findValuesAsText("rows"));
  }

  @Test
  void theModelSaysWhetherZeroIsMissingInNewLabels() throws IOException {
    Path cases = solve(table("y", PhenotypeTableTest::status), "--label y", "");
    assertEquals(
        figures(predict(cases, table("y", i -> i < 30 ? "NA" : "2"), "")),
        figures(predict(cases, table("y", i -> i < 30 ? "0" : "2"), "0 is missing")));
    Path counts = solve(table("y", i -> "" + i % 4), "--label y", "");
    Path predicted = predict(counts, table("y", i -> "" + i % 3), "");
    double[] values = Run.numbers(predicted.resolve("predictions.csv"), "prediction");
    double squares =
        IntStream.range(0, PEOPLE).mapToDouble(i -> Math.pow(values[i] - i % 3, 2)).sum();
    assertEquals(
        Math.sqrt(squares / PEOPLE),
        Run.summary(predicted).get("rootMeanSquaredError").asDouble(),
        1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"squared", "logistic"})
  void labelsOfZeroAndOneAreNotScoredAgainstAModelOfOneAndTwo(String loss) throws IOException {
    Path fit = solve(table("y", PhenotypeTableTest::status), "--label y --loss " + loss, "");
    Path recoded = table("y", i -> status(i).equals("2") ? "1" : "0");
    assertEquals(
        0, Run.summary(predict(fit, recoded, "no row is scored")).get("scoredRows").asInt());
  }

  @Test
  void aClassThatIsSpeltOtherwiseIsNoMissingLabel() throws IOException {
    Path fit =
        solve(
            table("y", i -> status(i).equals("2") ? "case" : "control"),
            "--label y --loss logistic",
            "");
    Path respelt = table("y", i -> status(i).equals("2") ? "case" : "ctrl");
    assertEquals(0, Run.summary(predict(fit, respelt, "such as 'ctrl'")).get("scoredRows").asInt());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--missing drop", "--missing mean", "--categorical age"})
  void minusNineInACovariateIsAMissingCell(String rule) throws IOException {
    Path coded = table("y age", i -> trait(i) + " " + (i % 10 == 0 ? "-9.0" : 40 + i % 3));
    Path plain = table("y age", i -> trait(i) + " " + (i % 10 == 0 ? "NA" : 40 + i % 3));
    String flags = "--label y --covariates age ";
    Run.of(SOLVE + flags, bed, coded, folder.resolve("none"))
        .isRefused("line 2: column 'age' is '-9.0', which PLINK takes for missing");
    Path fit = solve(coded, flags + rule, "'age': -9 is missing");
    assertSameModel(solve(plain, flags + rule, ""), fit, "");
    assertEquals(
        Files.readString(predict(fit, plain, "").resolve("predictions.csv")),
        Files.readString(predict(fit, coded, "-9 is missing").resolve("predictions.csv")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"FID", "#FID"})
  void idsThatRepeatAreJoinedWithTheirFamily(String family) throws IOException {
    Path expected = solve(table("y", PhenotypeTableTest::trait), "--label y", "");
    Files.write(
        folder.resolve("cohort.fam"),
        IntStream.range(0, PEOPLE).mapToObj(i -> "f" + i / 3 + " " + i % 3 + " 0 0 1 -9").toList());
    IntFunction<String> person = i -> "f" + i / 3 + "\t" + i % 3 + "\t" + trait(i);
    Path table = write(family + "\tIID\ty", i -> person.apply(PEOPLE - 1 - i));
    Path fit = solve(table, "--label y", "");
    assertSameModel(expected, fit, "");
    assertEquals(
        "f1_2", Run.column(predict(fit, table, "error").resolve("predictions.csv"), "id").get(5));
    Run.of(SOLVE + "--label y", bed, write("IID y", i -> i + " 1"), folder.resolve("none"))
        .isRefused("Give that table a column FID");
  }

  @Test
  void aNamesakeInAnotherFamilyIsAStranger() throws IOException {
    Path table = table("y", PhenotypeTableTest::trait);
    Path expected = solve(table, "--label y", "");
    Files.writeString(table, "other p3 100\n", StandardOpenOption.APPEND);
    assertSameModel(expected, solve(table, "--label y", ""), "");
  }

  @ParameterizedTest
  @CsvSource({
    "FID IID y, %s %s~%s",
    "FID IID~y, %s %s~%s",
    "FID~IID~y, %s  %s %s",
    "#FID~IID y, %s~~%s ~%s"
  })
  void tabsAndBlanksMayBeMixed(String header, String row) throws IOException {
    Path mixed =
        write(
            header.replace('~', '\t'),
            i -> row.replace('~', '\t').formatted("f" + i / 3, "p" + i, trait(i)));
    assertSameModel(
        solve(table("y", PhenotypeTableTest::trait), "--label y", ""),
        solve(mixed, "--label y", ""),
        "");
  }

  private static String status(int person) {
    return COHORT.calls()[0][person] + person % 2 > 1 ? "2" : "1";
  }

  private static String trait(int person) {
    return Double.toString(COHORT.calls()[1][person] + Math.sin(person));
  }

  private Path table(String names, IntFunction<String> cells) throws IOException {
    return write("FID IID " + names, i -> "f" + i / 3 + " p" + i + " " + cells.apply(i));
  }

  private Path write(String header, IntFunction<String> row) throws IOException {
    return Files.write(
        folder.resolve("table" + runs++ + ".txt"),
        Stream.concat(Stream.of(header), IntStream.range(0, PEOPLE).mapToObj(row)).toList());
  }

  private Path solve(Path table, String flags, String note) {
    Path out = folder.resolve("fit" + runs++);
    Run.of(SOLVE + flags, bed, table, out).exits(0).says(note);
    return out;
  }

  private Path predict(Path fit, Path table, String note) {
    Path out = folder.resolve("predicted" + runs++);
    Run.of("predict --model {} --input {} --labels {} --output {}", fit, bed, table, out)
        .exits(0)
        .says(note);
    return out;
  }

  private static Map<String, Double> figures(Path predicted) throws IOException {
    JsonNode summary = Run.summary(predicted);
    String name = summary.has("errorRate") ? "errorRate" : "rootMeanSquaredError";
    return Map.of(name, summary.get(name).asDouble());
  }

  private static void assertSameModel(Path expected, Path actual, String prefix)
      throws IOException {
    String file = prefix + "coefficients.csv";
    assertFalse(Run.column(expected.resolve(file), "name").isEmpty());
    assertEquals(
        Run.column(expected.resolve(file), "name"), Run.column(actual.resolve(file), "name"));
    assertArrayEquals(
        Run.numbers(expected.resolve(file), "value"),
        Run.numbers(actual.resolve(file), "value"),
        1e-9);
  }
}

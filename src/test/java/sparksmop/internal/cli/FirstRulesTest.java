package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Results whose inputs would now be read differently keep their meaning. */
class FirstRulesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/first-rules");
  private static final Path BED = Path.of("src/test/resources/release-b45a59f/cohort.bed");

  @TempDir Path scratch;

  @Test
  void aModelOfAnIndexAndOfCtrlIsVerifiedAndPredicts() throws IOException {
    Path model = FIXTURES.resolve("table");
    Run.of("verify --model {}", model).exits(0).says("'ctrl' is 1");
    Path out = scratch.resolve("out");
    Run.of("predict --model {} --input {} --output {}", model, FIXTURES.resolve("table.csv"), out)
        .exits(0);
    Path expected = FIXTURES.resolve("table-predictions.csv");
    Path found = out.resolve("predictions.csv");
    assertArrayEquals(Run.numbers(expected, "prediction"), Run.numbers(found, "prediction"), 1e-12);
    assertEquals(Run.column(expected, "class"), Run.column(found, "class"));
    assertEquals(0.125, Run.summary(out).get("errorRate").asDouble());
  }

  /** The model uses only one of the two columns that were taken for categories. */
  @Test
  void aModelThatTookGroupedNumbersForTextIsVerifiedAndPredicts() throws IOException {
    Path model = FIXTURES.resolve("grouped");
    Run.of("verify --model {}", model).exits(0).says("verified: optimal");
    Path out = scratch.resolve("out");
    Run.of("predict --model {} --input {} --output {}", model, FIXTURES.resolve("grouped.csv"), out)
        .exits(0);
    assertArrayEquals(
        Run.numbers(FIXTURES.resolve("grouped-predictions.csv"), "prediction"),
        Run.numbers(out.resolve("predictions.csv"), "prediction"),
        1e-12);
  }

  @Test
  void aFitThatStartsFromItFollowsTheCurrentRules() throws IOException {
    Path out = scratch.resolve("out");
    Run.of(
            "solve --input {} --label status --loss logistic --intercept --lambda 0.5 --warm-start {} --output {}",
            FIXTURES.resolve("table.csv"),
            FIXTURES.resolve("table"),
            out)
        .exits(0);
    assertEquals(1, Run.summary(out).get("columns").asInt());
    assertEquals("case", Run.summary(out).get("classes").get(1).asText());
    Run.of("verify --model {}", out).exits(0);
  }

  @Test
  void aModelThatTookPlinksCodesForNumbersIsVerified() throws IOException {
    // The result knows the .bed by its time, which git does not keep.
    Path bed = scratch.resolve("cohort.bed");
    for (String file : List.of("cohort.bed", "cohort.bim", "cohort.fam")) {
      Files.copy(BED.resolveSibling(file), scratch.resolve(file));
    }
    Files.setLastModifiedTime(bed, FileTime.from(Instant.parse("2023-11-14T22:13:20Z")));
    Run.of("verify --model {} --input {}", FIXTURES.resolve("genotypes"), bed)
        .exits(0)
        .says("verified: optimal");
  }
}

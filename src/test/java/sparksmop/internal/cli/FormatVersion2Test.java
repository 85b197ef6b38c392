package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Folders of format version 2. They are never regenerated: every release must open them. */
class FormatVersion2Test {
  private static final Path FIXTURES = Path.of("src/test/resources/results-v2");
  private static final Path DATA = FIXTURES.resolve("data.csv");

  @TempDir Path scratch;

  @Test
  void aResultOfTwoLogisticLabelsIsVerifiedAndPredicts() {
    Path model = FIXTURES.resolve("labels");
    Run.of("verify --model {} --input {}", model, DATA).exits(0);
    Run.of("predict --model {} --input {} --output {}", model, DATA, scratch.resolve("out"))
        .exits(0);
  }

  @Test
  void theCheckpointOfAPathResumes() throws IOException {
    Path out = scratch.resolve("out");
    FileUtils.copyDirectory(
        FIXTURES.resolve("unfinished-path").toFile(), scratch.resolve(".out.smop").toFile());
    Run.of(
            "path --loss logistic --intercept --label sound --folds 2 --rho-ratios 0.95,0.9,0.85,0.8,0.75,0.7 --input {} --output {}",
            DATA,
            out)
        .exits(0)
        .says("resuming");
    assertArrayEquals(
        new double[] {0.95, 0.9, 0.85, 0.8, 0.75, 0.7},
        Run.numbers(out.resolve("points.csv"), "rhoRatio"),
        1e-12);
  }
}

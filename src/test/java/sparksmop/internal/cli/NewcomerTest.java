package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.testing.SharedData;

/** Validated paths with no tuning flags, on tables as they were published. */
class NewcomerTest {
  @TempDir Path scratch;

  private JsonNode path(String file, String flags) throws IOException {
    Path out = scratch.resolve("out");
    Run.of(
            "path --input {} --output {} --intercept --standardize --folds 5 --overwrite " + flags,
            SharedData.path(file),
            out)
        .exits(0);
    return Run.summary(out);
  }

  private int predictions(String file, String flags) throws IOException {
    Path predicted = scratch.resolve("predicted");
    Run.of(
            "predict --model {} --input {} --output {} " + flags,
            scratch.resolve("out"),
            SharedData.path(file),
            predicted)
        .exits(0);
    return Run.numbers(predicted.resolve("predictions.csv"), "prediction").length;
  }

  @Test
  void aWeakSignalIsFound() throws IOException {
    assertTrue(
        path("cases/tall-weak-signal.csv", "--label y").get("validationError").asDouble() < 1.02);
    assertTrue(
        Run.column(scratch.resolve("out/coefficients.csv"), "name")
            .containsAll(List.of("x0", "x1", "x3")));
  }

  @Test
  void foldsBySubjectAreNotFooledByRepeatedRows() throws IOException {
    String file = "cases/repeated-subjects.csv";
    assertTrue(path(file, "--label y --id subject").get("validationError").asDouble() < 0.01);
    assertTrue(path(file, "--label y --fold-by subject").get("validationError").asDouble() > 1.1);
  }

  @Test
  void amesGoesFromItsFileToPredictions() throws IOException {
    String file = "real/ames.csv.gz";
    assertTrue(
        path(file, "--label SalePrice --id Id --missing mean").get("validationError").asDouble()
            < 40_000.0 * 40_000);
    assertEquals(1460, predictions(file, "--id Id"));
  }

  @Test
  void hittersGoesFromItsFileToPredictions() throws IOException {
    String file = "real/hitters.csv";
    assertTrue(
        path(file, "--label Salary --missing drop").get("validationError").asDouble()
            < 380.0 * 380);
    assertEquals(322, predictions(file, ""));
  }
}

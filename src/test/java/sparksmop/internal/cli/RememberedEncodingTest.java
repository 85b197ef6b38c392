package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model reads new data as it read its own. */
class RememberedEncodingTest {
  @TempDir Path folder;

  @Test
  void levelsAndMeansApplyToNewRowsAndToAWarmStart() throws IOException {
    // y = 2a + 10 [zip = 7], and the mean of a is 3.
    Path train =
        Files.writeString(
            folder.resolve("train.csv"), "y,zip,a\n12,7,1\n4,8,2\n16,7,\n8,8,4\n20,7,5\n");
    Path fit = folder.resolve("fit");
    Run.of(
            "solve --input {} --label y --categorical zip --missing mean --rho 0 --output {}",
            train,
            fit)
        .exits(0);
    Path rows = Files.writeString(folder.resolve("new.csv"), "a,zip\nNA,7.0\n1,9\n");
    Run.of("predict --model {} --input {} --output {}", fit, rows, folder.resolve("out"))
        .exits(0)
        .says("'zip=9'");
    assertArrayEquals(
        new double[] {16, 2},
        Run.numbers(folder.resolve("out/predictions.csv"), "prediction"),
        1e-3);

    Run.of(
            "predict --model {} --input {} --missing drop --output {}",
            fit,
            rows,
            folder.resolve("gaps"))
        .exits(0);
    assertEquals("", Run.column(folder.resolve("gaps/predictions.csv"), "prediction").get(0));

    Run.of(
            "solve --input {} --label y --rho 1 --warm-start {} --output {}",
            train,
            fit,
            folder.resolve("again"))
        .exits(0);
    assertEquals(
        List.of("a", "zip=7"), Run.column(folder.resolve("again/coefficients.csv"), "name"));
  }

  @Test
  void aModelOfATransposedFilePredictsAnother() throws IOException {
    Path train = Files.writeString(folder.resolve("train.csv"), "gene,p,q,r\ng,1,2,3\ny,2,4,6\n");
    Path fit = folder.resolve("fit");
    Run.of("solve --input {} --label y --transpose --rho 0 --output {}", train, fit).exits(0);
    Path rows = Files.writeString(folder.resolve("new.csv"), "gene,s,t\ng,5,6\n");
    Run.of("predict --model {} --input {} --output {}", fit, rows, folder.resolve("out")).exits(0);
    Path table = folder.resolve("out/predictions.csv");
    assertEquals(List.of("s", "t"), Run.column(table, "id"));
    assertArrayEquals(new double[] {10, 12}, Run.numbers(table, "prediction"), 1e-3);
  }
}

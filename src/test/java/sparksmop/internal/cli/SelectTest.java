package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.testing.SharedData;

class SelectTest {
  private static final String KILN =
      "select --input examples/kiln.csv --label strength --poly-degree 3 --intercept --standardize --output {}";

  @TempDir Path scratch;

  @Test
  void riboflavinHasThePublishedGenes() throws IOException {
    Path out = scratch.resolve("out");
    Run.of(
            "select --input {} --label y --intercept --standardize --columns-per-fit 20 --subsamples 500 --output {}",
            SharedData.path("real/riboflavin.csv.gz"),
            out)
        .exits(0)
        .says("3 of 4,088 columns stable");
    Path table = out.resolve("selection.csv");
    assertEquals("index,name,frequency,stable", Files.readAllLines(table).get(0));
    assertEquals(
        Set.of("LYSC_at", "YOAB_at", "YXLD_at"),
        Set.copyOf(Run.column(table, "name").subList(0, 3)));
    assertEquals(
        List.of("true", "true", "true", "false"), Run.column(table, "stable").subList(0, 4));
    assertArrayEquals(
        new double[] {0.57, 0.57, 0.57}, Arrays.copyOf(Run.numbers(table, "frequency"), 3), 0.05);
  }

  @Test
  void aFailedRunResumesWithTheSameAnswer() throws IOException {
    Path out = scratch.resolve("out");
    Path fresh = scratch.resolve("fresh");
    String line = KILN + " --p-values --subsamples 300";
    FailingRun.leaveCheckpoint(out, line, out);
    Run.of(line + " --seed 1", out).isRefused("differed in its seed");
    Run.of(line, out).exits(0).says("resuming");
    Run.of(line, fresh).exits(0);
    assertEquals(
        Files.readAllLines(fresh.resolve("selection.csv")),
        Files.readAllLines(out.resolve("selection.csv")));
    assertTrue(Run.summary(out).get("passes").asInt() <= Run.summary(fresh).get("passes").asInt());
    assertEquals("temperature", Run.column(out.resolve("selection.csv"), "name").get(0));
    assertTrue(Run.numbers(out.resolve("selection.csv"), "pValue")[0] < 1e-10);
    Run.of("predict --model {} --input examples/kiln.csv --output {}", out, scratch.resolve("p"))
        .isRefused("written by select");
  }

  @Test
  void aTimeLimitIsNotConverged() throws IOException {
    Path out = scratch.resolve("out");
    Run.of(KILN + " --time-limit 0", out).exits(4).says("time limit");
    assertEquals("not_converged", Run.summary(out).get("status").asText());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--columns-per-fit 22 | at most 21 columns per fit",
        "--subsamples 1 | --subsamples must be 2 or more",
        "--false-columns 0 | --false-columns must be finite and above 0",
        "--refit | only with solve or path",
        "--warm-start fit | only with solve or path",
        "--time-by soak | only with path --folds",
        "--folds 5 | Unknown option",
        "--label soak | a selection is for one label",
        "--penalty elastic-net --l1-ratio 0.2,0.8 | several values of --l1-ratio need path",
        "--loss logistic --class-weights balanced --p-values | p-values do not work with class weights"
      })
  void aSenselessChoiceIsRefused(String flags, String words) {
    Run.of(KILN + " " + flags, scratch.resolve("out")).isRefused(words);
  }

  @Test
  void namesStayText() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("y,=1+<b>,other,family"));
    for (int row = 0; row < 60; row++) {
      double x = random.nextGaussian();
      lines.add(
          "%s,%s,%s,f%s"
              .formatted(x + 0.1 * random.nextGaussian(), x, random.nextGaussian(), row / 3));
    }
    Path out = scratch.resolve("out");
    Run.of(
            "select --input {} --label y --fold-by family --output {}",
            Files.write(scratch.resolve("t.csv"), lines),
            out)
        .exits(0);
    assertEquals(List.of("'=1+<b>"), Run.column(out.resolve("selection.csv"), "name"));
    assertTrue(Files.readString(out.resolve("report.html")).contains("<td>=1+&lt;b&gt;</td>"));
  }

  /** Seven near copies of a hidden cause share its votes. The last is on another chromosome. */
  @Test
  void linkedVariantsAreStableAsALocus() throws IOException {
    int people = 400;
    Random random = new Random(2);
    int[] cause = random.ints(people, 0, 3).toArray();
    ByteArrayOutputStream bed = new ByteArrayOutputStream();
    bed.writeBytes(new byte[] {0x6c, 0x1b, 1});
    List<String> variants = new ArrayList<>();
    for (int j = 0; j < 40; j++) {
      byte[] calls = new byte[people / 4];
      for (int i = 0; i < people; i++) {
        int count = j >= 14 && j <= 20 && random.nextDouble() > 0.05 ? cause[i] : random.nextInt(3);
        calls[i / 4] |= (byte) (new int[] {3, 2, 0}[count] << (2 * (i % 4)));
      }
      bed.writeBytes(calls);
      variants.add("%s v%s 0 %s A C".formatted(1 + j / 20, j, 100 * (j + 1)));
    }
    Files.write(scratch.resolve("c.bim"), variants);
    Files.write(
        scratch.resolve("c.fam"),
        IntStream.range(0, people)
            .mapToObj(i -> "f%s p%s 0 0 1 %s".formatted(i, i, cause[i] + 2 * random.nextGaussian()))
            .toList());
    Path out = scratch.resolve("out");
    Run.of(
            "select --input {} --intercept --standardize --columns-per-fit 1 --false-columns 0.1 --output {}",
            Files.write(scratch.resolve("c.bed"), bed.toByteArray()),
            out)
        .exits(0);
    JsonNode summary = Run.summary(out);
    assertEquals(0, summary.get("stable").asInt());
    assertEquals(1, summary.get("stableLoci").asInt());
    Path loci = out.resolve("loci.csv");
    int members = Collections.frequency(Run.column(loci, "stable"), "true");
    assertTrue(members > 2);
    Arrays.stream(Run.numbers(loci, "index"), 0, members)
        .forEach(j -> assertTrue(j >= 14 && j < 20));
  }
}

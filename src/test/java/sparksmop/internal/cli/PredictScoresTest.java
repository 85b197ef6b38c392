package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.internal.cli.predict.ClassFigures;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.loss.Metrics;
import sparksmop.testing.TestSpark;

/** Which rows predict scores, and that it says so. */
class PredictScoresTest {
  @TempDir Path scratch;

  @Test
  void labelsCodedOtherwiseAreRefusedOrNotScored() throws IOException {
    fit("0", "1");
    Run.of(
            "predict --model {} --input {} --label y --output {}",
            model(),
            table("1", "1", "2", "2"),
            out())
        .isRefused(
            "row 2, counting from 0, has the label '2', which is neither of the model's classes '0' and '1'");
    assertFalse(Files.exists(out()));
    predict("1", "1", "2", "2").says("0 of 4 rows are scored").says("coded otherwise");
    assertFalse(Run.summary(out()).has("errorRate"));
  }

  @Test
  void rowsThatAreNotScoredAreCountedByReason() throws IOException {
    fit("down", "up");
    predict("down", "up", "upp", "up", "", "upp")
        .says("3 of 6 rows are scored against 'y': 2 have a label that is neither")
        .says("such as 'upp'; 1 have no label");
    assertEquals(3, Run.summary(out()).get("scoredRows").asInt());
    assertEquals(1 / 3.0, Run.summary(out()).get("errorRate").asDouble(), 1e-15);
  }

  @Test
  void aRefitSaysThatItsPositiveClassHasChanged() throws IOException {
    fit("down", "up");
    Run.of(
            "solve --loss logistic --lambda 0.1 --label y --positive-class down --warm-start {} --input {} --output {}",
            model(),
            table("down", "up", "down", "up"),
            out())
        .exits(0)
        .says("the warm start's positive class was 'up', but this fit's is 'down'");
  }

  @Test
  void figuresOverRangesOfScoresAreThoseOfAllRowsTogether() {
    Random random = new Random(1);
    double[] labels = random.ints(40_000, 0, 2).asDoubleStream().toArray();
    // Rounded, so that ties lie at the ends of ranges.
    double[] scores =
        Arrays.stream(labels)
            .map(label -> Math.rint(9 * (label + random.nextGaussian())) / 9)
            .toArray();
    List<double[][]> blocks = new ArrayList<>();
    for (int from = 0; from < labels.length; from += 10_000) {
      int[] rows = IntStream.range(from, from + 10_000).toArray();
      blocks.add(
          IntStream.of(0, 1)
              .mapToObj(
                  label ->
                      IntStream.of(rows)
                          .filter(i -> labels[i] == label)
                          .mapToDouble(i -> scores[i])
                          .toArray())
              .toArray(double[][]::new));
    }
    // Announcing more rows than there are makes several ranges.
    Metrics found =
        ClassFigures.of(
            new LogisticLoss(),
            JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext())
                .parallelize(blocks, 2),
            2_000_000);
    new LogisticLoss()
        .metrics(labels, scores, Vectors.filled(labels.length, 1))
        .byName()
        .forEach((name, value) -> assertEquals(value, found.byName().get(name), 1e-12, name));
  }

  private void fit(String no, String yes) throws IOException {
    Run.of(
            "solve --loss logistic --intercept --lambda 0.1 --label y --input {} --output {}",
            table(no, no, yes, no, yes, yes),
            model())
        .exits(0);
  }

  private Run predict(String... labels) throws IOException {
    return Run.of("predict --model {} --input {} --output {}", model(), table(labels), out())
        .exits(0);
  }

  /** The one column counts the rows. */
  private Path table(String... labels) throws IOException {
    String rows =
        IntStream.range(0, labels.length)
            .mapToObj(i -> i + "," + labels[i] + "\n")
            .collect(Collectors.joining());
    return Files.writeString(Files.createTempFile(scratch, "rows", ".csv"), "a,y\n" + rows);
  }

  private Path model() {
    return scratch.resolve("model");
  }

  private Path out() {
    return scratch.resolve("out");
  }
}

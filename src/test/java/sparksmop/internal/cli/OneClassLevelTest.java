package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Logistic fits in which a covariate, or a fold, sets the rows of one class apart. */
class OneClassLevelTest {
  private static final String MODEL =
      " --label y --features a,b --loss logistic --intercept --input {} --output {}";
  private static final int ROWS = 90;

  /** The rows before this one are controls, and make up the level under test. */
  private static final int LEVEL_ENDS = 6;

  @TempDir Path scratch;

  /** In the limit the level's rows have no loss, so the rest is the fit without them. */
  @ParameterizedTest
  @ValueSource(strings = {"first", "other", "worst"})
  void theFitIsThatOfTheOtherRowsWhereverTheLevelSorts(String level) throws IOException {
    IntFunction<String> batch = row -> row < LEVEL_ENDS ? level : row % 2 == 0 ? "north" : "south";
    String solve = "solve --lambda 2 --covariates batch" + MODEL;
    Run.of(solve, table(LEVEL_ENDS, batch), scratch.resolve("rest")).exits(0);
    Run.of(solve, table(0, batch), out())
        .exits(0)
        .says("'batch=" + level + "' predicts the class perfectly in 6 rows");
    assertEquals(objective(scratch.resolve("rest")), objective(out()), 1e-6 * objective(out()));
    Map<String, Double> expected = coefficients(scratch.resolve("rest"));
    Map<String, Double> found = coefficients(out());
    assertEquals(-20, found.remove("batch=" + level), 6);
    assertEquals(expected.keySet(), found.keySet());
    expected.forEach((name, value) -> assertEquals(value, found.get(name), 1e-3, name));
    Run.of("verify --model {}", out()).exits(0);
  }

  @Test
  void aLevelThatIsCodedByNumbersIsFittedToo() throws IOException {
    Path data = table(0, row -> row < LEVEL_ENDS ? "1" : "2");
    Run.of("solve --rho-ratio 0.8 --standardize --covariates batch" + MODEL, data, out())
        .exits(0)
        .says("'batch' predicts");
    assertEquals(20, coefficients(out()).get("batch"), 6);
  }

  /** With its one case held out, the second level holds only controls. */
  @ParameterizedTest
  @CsvSource({"6, in 6 rows", "7, training rows of fold"})
  void everyPointOfAPathIsValidated(int levelEnds, String note) throws IOException {
    Path data = table(0, row -> row < levelEnds ? "worst" : row % 2 == 0 ? "north" : "south");
    Run.of("path --folds 5 --covariates batch" + MODEL, data, out()).exits(0).says(note);
    assertEquals(0, Run.summary(out()).get("warnings").size());
    assertTrue(
        Arrays.stream(Run.numbers(out().resolve("points.csv"), "validationError"))
            .allMatch(error -> error < 3));
    assertTrue(
        Arrays.stream(Run.numbers(out().resolve("path-coefficients.csv"), "value"))
            .allMatch(value -> Math.abs(value) < 30));
    Run.of("verify --model {}", out()).exits(0);
  }

  @Test
  void aFoldWhoseTrainingRowsLackAClassIsNamed() throws IOException {
    Path data = table(0, row -> row < 3 ? "small" : row < LEVEL_ENDS ? "tiny" : "all cases");
    Run.of("path --folds 3 --fold-by batch" + MODEL, data, out())
        .isRefused("the training rows of fold 0 lack a class");
  }

  @Test
  void covariatesThatSeparateAllRowsAreRefused() throws IOException {
    Path data =
        Files.writeString(
            scratch.resolve("all.csv"), "a,b,batch,y\n1,0,u,0\n2,1,u,0\n0,1,v,1\n1,3,v,1\n");
    Run.of("solve --lambda 1 --covariates batch" + MODEL, data, out())
        .isRefused("alone separate the classes");
  }

  /** The rows from the given one on. The first after the level is a case. */
  private Path table(int from, IntFunction<String> batch) throws IOException {
    Random random = new Random(3);
    StringBuilder text = new StringBuilder("a,b,batch,y\n");
    for (int row = 0; row < ROWS; row++) {
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      boolean drawn = 2 * a - b + 1.5 * random.nextGaussian() > 0;
      boolean isCase = row == LEVEL_ENDS || (row > LEVEL_ENDS && drawn);
      text.append(
          row < from ? "" : "%s,%s,%s,%s\n".formatted(a, b, batch.apply(row), isCase ? 1 : 0));
    }
    return Files.writeString(scratch.resolve(from + ".csv"), text);
  }

  private static double objective(Path folder) throws IOException {
    return Run.summary(folder).get("objective").asDouble();
  }

  private static Map<String, Double> coefficients(Path folder) throws IOException {
    List<String> names = Run.column(folder.resolve("coefficients.csv"), "name");
    double[] values = Run.numbers(folder.resolve("coefficients.csv"), "value");
    Map<String, Double> byName =
        new HashMap<>(Map.of("", Run.summary(folder).get("intercept").asDouble()));
    IntStream.range(0, values.length).forEach(j -> byName.put(names.get(j), values[j]));
    return byName;
  }

  private Path out() {
    return scratch.resolve("out");
  }
}

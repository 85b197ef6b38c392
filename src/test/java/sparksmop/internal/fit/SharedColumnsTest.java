package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.ColumnPacker;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.PathResult;
import sparksmop.testing.Dosages;

/** Validated paths on columns that all folds share: dosages, and long ones of doubles. */
class SharedColumnsTest {
  private static final String MEMORY = "smop.maxWorkingSetBytes";
  private static final Settings SCALED =
      Settings.defaults().withIntercept(true).withStandardize(true);

  @AfterEach
  void forgetTheMemoryLimit() {
    System.clearProperty(MEMORY);
  }

  static Stream<Arguments> models() {
    double[] firstFree = IntStream.range(0, 60).mapToDouble(j -> j == 1 ? 0 : 1).toArray();
    return Stream.of(
            SCALED,
            SCALED.withLoss(Loss.LOGISTIC),
            SCALED.withLoss(Loss.LOGISTIC).withPenaltyWeights(firstFree),
            SCALED.withPenalty(Penalty.group(Groups.ofSize(2))),
            Settings.defaults())
        .flatMap(
            settings -> Stream.of(Arguments.of(settings, false), Arguments.of(settings, true)));
  }

  @ParameterizedTest
  @MethodSource("models")
  void thePathIsThatOfTheSameValuesAsDoubles(Settings settings, boolean weighted) {
    // Each fit copies the shorter columns of doubles, and shares the longer ones.
    Cohort cohort = Cohort.of(weighted ? 2100 : 1100, 60, weighted);
    PathSettings grid = PathSettings.ofRhoRatios(0.95, 0.9, 0.8).withFolds(3, 1);
    SolutionPath expected = cohort.path(false, grid, settings.withTolerance(1e-9));
    SolutionPath path = cohort.path(true, grid, settings.withTolerance(1e-9));
    assertEquals(3, path.points().size());
    for (int k = 0; k < 3; k++) {
      Solution point = path.points().get(k);
      Solution twin = expected.points().get(k);
      assertEquals(Status.OPTIMAL, point.status());
      assertEquals(twin.objective(), point.objective(), 1e-7 * twin.objective());
      assertEquals(twin.coefficients().intercept(), point.coefficients().intercept(), 1e-4);
      double error = expected.validation().orElseThrow().meanSquaredErrors().get(k);
      assertEquals(error, path.validation().orElseThrow().meanSquaredErrors().get(k), 1e-4 * error);
    }
  }

  @ParameterizedTest
  @CsvSource({"SQUARED, true", "LOGISTIC, true", "SQUARED, false", "LOGISTIC, false"})
  void theFoldsHoldAColumnOnce(Loss loss, boolean coded) {
    // Columns may take two thirds of this, and 350 dosages take 2.2 MB with what each fit adds.
    System.setProperty(MEMORY, coded ? "6000000" : "24000000");
    PathSettings grid = PathSettings.ofRhoRatios(0.9, 0.7, 0.57).withFolds(3, 1);
    PathResult path = Cohort.of(3000, 550, false).path(coded, grid, SCALED.withLoss(loss));
    assertEquals(List.of(), path.warnings());
    assertEquals(0, path.fallbacks());
    Solution last = path.points().get(2);
    assertEquals(Status.OPTIMAL, last.status());
    assertTrue(last.coefficients().nonZeros() > 350, "chosen: " + last.coefficients().nonZeros());
  }

  private record Cohort(double[][] variants, double[] labels, double[] weights) {
    /**
     * An allele is mostly the one before it. Of ten variants one is typed, and one is nearly always
     * 2. The label is the sign of a noisy sum.
     */
    static Cohort of(int people, int count, boolean weighted) {
      Random random = new Random(1);
      double[][] variants = new double[count][people];
      for (int strand = 0; strand < 2 * people; strand++) {
        for (int j = 0, allele = 0; j < count; j++) {
          allele = j > 0 && random.nextInt(5) > 1 ? allele : random.nextInt(2);
          double doubt = j % 10 == 0 ? 0 : random.nextInt(2000) / 16384.0;
          variants[j][strand / 2] += j % 10 == 5 ? 1 - allele / 16.0 : Math.abs(allele - doubt);
        }
      }
      double[] sum = random.doubles(people, -1, 1).toArray();
      for (int j = 0; j < count; j++) {
        double mean = Arrays.stream(variants[j]).average().orElseThrow() + 1e-9;
        for (int missing = 0; missing < 10 * (j % 3); missing++) {
          variants[j][random.nextInt(people)] = mean;
        }
        Vectors.add(random.nextDouble(-1, 1) * (j % 10 == 5 ? 16 : 1), variants[j], sum);
      }
      double centre = Arrays.stream(sum).average().orElseThrow();
      return new Cohort(
          variants,
          Arrays.stream(sum).map(value -> value > centre ? 1 : 0).toArray(),
          random.doubles(people).map(u -> !weighted ? 1 : u < 0.1 ? 0 : u).toArray());
    }

    PathResult path(boolean coded, PathSettings grid, Settings settings) {
      List<ColumnBlock> blocks = new ArrayList<>();
      new ColumnPacker(
              IntStream.range(0, variants.length).mapToObj(j -> column(j, coded)).iterator(),
              labels.length,
              Layout.of(settings))
          .forEachRemaining(blocks::add);
      int count = variants.length;
      Shape shape =
          new Shape(
              RowFacts.of(labels, weights),
              count,
              count,
              (double) count * labels.length,
              0,
              PhraseSpan.NONE,
              null);
      try (ColumnSource source = LocalSources.ofBlocks(shape, blocks, () -> {})) {
        return Fit.path(source, grid, settings).get(0);
      }
    }

    private Column column(int j, boolean coded) {
      if (!coded) {
        return new Column(j, null, variants[j]);
      }
      return new Column(j, j % 10 == 0 ? TwoBitVector.of(variants[j]) : Dosages.of(variants[j]));
    }
  }
}

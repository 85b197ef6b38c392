package sparksmop.internal.fit.path;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.solver.problem.Regression;

class FoldPlanTest {
  private static final PathSettings IN_TIME = PathSettings.adaptive().withFolds(3, 0).inTimeOrder();

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
  void foldsInTimeOrderPartTiesNowhereAndTrainOnAllOfThePast(int seed) {
    Random random = new Random(seed);
    // Most rows share the first or the last time.
    long[] times =
        IntStream.range(0, 40)
            .mapToLong(
                row -> row < 4 ? row : random.nextInt(5) == 0 ? random.nextInt(4) : 3 * (seed % 2))
            .toArray();
    List<Fold> folds = plan(IN_TIME, times);
    for (int fold = 0; fold < 3; fold++) {
      int time = fold + 1;
      assertArrayEquals(
          IntStream.range(0, 40).filter(row -> times[row] == time).toArray(),
          folds.get(fold).heldOut());
      assertArrayEquals(
          IntStream.range(0, 40).filter(row -> times[row] < time).toArray(),
          Vectors.support(folds.get(fold).trainingWeights(Vectors.filled(40, 1), 40)));
    }
  }

  @Test
  void aSplitCountsARepeatedRowAndIsRefusedWhereItLeaks() {
    long[] four = new long[4];
    Fold fold = plan(split(new int[] {0, 0, 1}, new int[] {3}), four).get(0);
    assertArrayEquals(new double[] {2, 1, 0, 0}, fold.trainingWeights(Vectors.filled(4, 1), 4));
    for (int[] heldOut : List.of(new int[] {1}, new int[] {4}, new int[0])) {
      assertThrows(InvalidInputException.class, () -> plan(split(new int[] {0, 1}, heldOut), four));
    }
  }

  private static PathSettings split(int[] training, int[] heldOut) {
    return PathSettings.adaptive().withSplits(List.of(new PathSettings.Split(training, heldOut)));
  }

  private static List<Fold> plan(PathSettings path, long[] groups) {
    double[] labels = new Random(0).doubles(groups.length).toArray();
    double[][] rows =
        Arrays.stream(labels).mapToObj(label -> new double[] {label}).toArray(double[][]::new);
    Settings settings = Settings.defaults();
    try (ColumnSource source =
        LocalSources.open(
            LocalRows.withFoldGroups(LocalRows.of(rows, labels, null), groups),
            Layout.of(settings))) {
      return FoldPlan.of(path, Regression.of(source, settings));
    }
  }
}

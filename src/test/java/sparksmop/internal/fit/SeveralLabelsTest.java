package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Data;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.Target;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Regression;

class SeveralLabelsTest {
  private static final Sample SAMPLE = Sample.planted(50, 80, 1);
  private static final double[] SECOND =
      Arrays.stream(SAMPLE.rows())
          .mapToDouble(row -> 4 + row[2] - row[11] + Math.sin(9 * row[0]))
          .toArray();
  private static final Data DATA = SAMPLE.data().withLabel(SECOND);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pathsGoOnFromTheirCheckpointsAndKeepThePointsInThem(boolean joint) {
    Settings settings = settings(joint);
    PathSettings grid = PathSettings.adaptive().withFolds(3, 0);
    try (ColumnSource source =
        LocalSources.open(
            LocalRows.withLabel(LocalRows.of(SAMPLE.rows(), SAMPLE.labels(), null), SECOND),
            Layout.of(settings))) {
      List<List<PathCheckpoint>> saved = new ArrayList<>();
      List<PathResult> whole =
          Fit.path(
              Regression.of(source, settings),
              grid,
              List.of(),
              new RoundProgress(),
              rows -> {},
              saved::add);
      List<PathCheckpoint> early = saved.get(0);
      assertEquals(joint ? 1 : 2, early.size());

      List<PathResult> resumed =
          Fit.path(
              Regression.of(source, settings),
              grid,
              early,
              new RoundProgress(),
              rows -> {},
              done -> {});
      for (int label = 0; label < 2; label++) {
        assertArrayEquals(residuals(whole.get(label)), residuals(resumed.get(label)), 1e-3);
        List<FitResult> kept = early.get(joint ? 0 : label).points();
        assertTrue(kept.size() < whole.get(label).results().size());
        for (int point = 0; point < kept.size(); point++) {
          assertEquals(
              kept.get(point).statistics(), resumed.get(label).results().get(point).statistics());
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachLabelBeginsAtItsOwnWarmStart(boolean joint) {
    Target target = Target.rhoRatio(0.4);
    List<Solution> first = Smop.solveAll(DATA, target, settings(joint));
    // With no time to improve on it, the answer is the start.
    Settings warm = settings(joint).withWarmStarts(first).withTimeLimit(Duration.ZERO);
    List<Solution> again = Smop.solveAll(DATA, target, warm);
    for (int label = 0; label < 2; label++) {
      assertArrayEquals(
          first.get(label).coefficients().values(), again.get(label).coefficients().values(), 1e-5);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWarmStartFromWiderDataIsRefusedInTheInputsOwnColumns(boolean joint) {
    Target target = Target.rhoRatio(0.4);
    Settings warm = settings(joint).withWarmStarts(Smop.solveAll(DATA, target, settings(joint)));
    double[][] rows =
        Arrays.stream(SAMPLE.rows()).map(row -> Arrays.copyOf(row, 4)).toArray(double[][]::new);
    Data narrow = Data.ofRows(rows, SAMPLE.labels()).withLabel(SECOND);
    String message =
        assertThrows(InvalidInputException.class, () -> Smop.solveAll(narrow, target, warm))
            .getMessage();
    assertTrue(message.endsWith("but the data has 4 columns"), message);
  }

  @Test
  void theLimitOnColumnsOfAJointPathDoesNotCountTheIntercepts() {
    List<Solution> points =
        Smop.pathAll(DATA, PathSettings.adaptive().withMaxNonZeros(2), settings(true))
            .get(0)
            .points();
    assertEquals(2, points.get(points.size() - 1).coefficients().nonZeros());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLabelThatLacksTwoClassesIsNamed(boolean joint) {
    double[] signs = Arrays.stream(SECOND).map(value -> value > 4 ? 1 : 0).toArray();
    Data data = Data.ofRows(SAMPLE.rows(), signs).withLabel(SECOND);
    Settings logistic = settings(joint).withLoss(Loss.LOGISTIC);
    String message =
        assertThrows(
                InvalidInputException.class,
                () -> Smop.solveAll(data, Target.rhoRatio(0.5), logistic))
            .getMessage();
    assertTrue(message.startsWith("label 2: ") && message.contains("two classes"), message);
  }

  private static Settings settings(boolean joint) {
    return Settings.defaults()
        .withIntercept(true)
        .withPenalty(joint ? Penalty.multiTask() : Penalty.l1());
  }

  private static double[] residuals(PathResult path) {
    return path.results().stream().mapToDouble(FitResult::residualNorm).toArray();
  }
}

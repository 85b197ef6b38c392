package sparksmop.internal.fit.select;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.SolutionPath;
import sparksmop.Status;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.selection.ColumnSelection;
import sparksmop.selection.SelectionSettings;

class SubsamplingTest {
  private static final int ROWS = 90;
  private static final int MOST_COLUMNS = 12;
  private static final Planted PLANTED = Planted.of(1, ROWS, 3000, 0.7, 1);
  private static final Settings MODEL =
      Settings.defaults().withIntercept(true).withStandardize(true).withTolerance(1e-9);
  private static final SelectionSettings FEW =
      SelectionSettings.defaults().withSubsamples(4).withColumnsPerFit(MOST_COLUMNS);

  @ParameterizedTest
  @CsvSource({
    "SQUARED, l1",
    "LOGISTIC, l1",
    "POISSON, l1",
    "COX, l1",
    "MULTINOMIAL, l1",
    "MULTINOMIAL, multi-task",
    "SQUARED, elastic-net",
    "SQUARED, group",
    "SQUARED, slope",
    "SQUARED, fused",
    "LOGISTIC, sparse-group"
  })
  void aHalfChoosesWhatAPathOnItsRowsEndsWith(Loss loss, String penalty) {
    PenaltyType.Arguments arguments =
        new PenaltyType.Arguments(Penalty.slopeBh(0.1), Groups.ofSize(2), 0.7);
    Settings settings =
        MODEL
            .withLoss(loss)
            .withIntercept(loss != Loss.COX)
            .withPenalty(PenaltyType.named(penalty).orElseThrow().create(arguments));
    double[] labels = Planted.of(1, ROWS, 3000, 0.7, 1).labels(loss);
    double[] ones = Vectors.filled(ROWS, 1);
    SelectionResult selection =
        (SelectionResult)
            Smop.select(Planted.data(PLANTED.rows(), labels, ones, loss), FEW, settings);
    assertEquals(Status.OPTIMAL, selection.status());

    for (HalfChoice half : selection.halves()) {
      double[] weights = half(half.subsample(), labels, loss);
      List<SolutionPath> paths =
          Smop.pathAll(
              Planted.data(PLANTED.rows(), labels, weights, loss),
              PathSettings.adaptive().withMaxNonZeros(MOST_COLUMNS),
              settings);
      long[] expected =
          paths.stream()
              .flatMapToLong(
                  path ->
                      LongStream.of(
                          path.points().get(path.points().size() - 1).coefficients().indices()))
              .distinct()
              .sorted()
              .toArray();
      assertArrayEquals(expected, half.columns());
    }
  }

  /** Every time is an event, so Cox's strata are all one. */
  private static double[] half(int subsample, double[] labels, Loss loss) {
    Settings settings = MODEL.withLoss(loss == Loss.COX ? Loss.SQUARED : loss);
    ColumnSource source =
        LocalSources.open(LocalRows.of(PLANTED.rows(), labels, null), Layout.of(settings));
    return Arrays.copyOf(
        new Subsampling(
                Regression.of(source, settings),
                FEW,
                new Budget(source, settings),
                new RoundProgress())
            .weights(subsample),
        ROWS);
  }

  @Test
  void theHalvesOfASplitShareNoRowAndHaveAll() {
    double[] labels = PLANTED.signal();
    double[] first = half(2, labels, Loss.SQUARED);
    assertEquals(ROWS / 2, Vectors.support(first).length);
    assertArrayEquals(
        Vectors.filled(ROWS, 1), Vectors.plus(first, 1, half(3, labels, Loss.SQUARED)));
    assertFalse(Arrays.equals(first, half(0, labels, Loss.SQUARED)));
  }

  @Test
  void littleMemoryTakesMorePassesForTheSameAnswer() {
    Data data = PLANTED.data(Loss.SQUARED);
    ColumnSelection roomy = Smop.select(data, FEW.withSubsamples(40), MODEL);
    System.setProperty("smop.maxWorkingSetBytes", "1500000");
    try {
      ColumnSelection tight = Smop.select(data, FEW.withSubsamples(40), MODEL);
      assertEquals(roomy.columns(), tight.columns());
      assertTrue(tight.passes() > roomy.passes());
      System.setProperty("smop.maxWorkingSetBytes", "20000");
      assertThrows(InvalidInputException.class, () -> Smop.select(data, FEW, MODEL));
    } finally {
      System.clearProperty("smop.maxWorkingSetBytes");
    }
  }

  @Test
  void aPoolThatIsThinnedKeepsWhatTheLastTwoPointsNeed() {
    System.setProperty("smop.maxWorkingSetBytes", "200000");
    try {
      assertEquals(
          Status.OPTIMAL,
          Smop.select(
                  PLANTED.data(Loss.COX),
                  FEW.withSubsamples(20),
                  MODEL.withLoss(Loss.COX).withIntercept(false))
              .status());
    } finally {
      System.clearProperty("smop.maxWorkingSetBytes");
    }
  }

  @Test
  void groupsOfUnequalSizeAreSplitInManyWaysAndBothHalvesGetARareClass() {
    long[] groups =
        IntStream.range(0, ROWS).mapToLong(row -> (long) Math.sqrt(2.0 * row)).toArray();
    double[] labels =
        IntStream.range(0, ROWS).mapToDouble(row -> row == 20 || row == 60 ? 1 : 0).toArray();
    SelectionResult selection =
        (SelectionResult)
            Smop.select(
                Data.ofRows(PLANTED.rows(), labels).withFoldGroups(groups),
                FEW.withSubsamples(20).withColumnsPerFit(3),
                MODEL.withLoss(Loss.LOGISTIC));
    assertTrue(selection.halves().stream().map(HalfChoice::lambda).distinct().count() > 15);
  }

  @Test
  void amongFewColumnsAMixtureOfTheRealOnesIsNotSignificant() {
    Planted planted = Planted.of(4, 1000, 12, 0, 0);
    for (int i = 0; i < 1000; i++) {
      double[] row = planted.rows()[i];
      planted.signal()[i] = Arrays.stream(row, 0, 5).sum();
      row[11] += planted.signal()[i];
    }
    ColumnSelection selection =
        Smop.select(
            planted.data(Loss.SQUARED), SelectionSettings.defaults().withPValues(true), MODEL);
    assertArrayEquals(
        new long[] {0, 1, 2, 3, 4},
        selection.columns().stream()
            .filter(column -> column.pValue() < 0.05)
            .mapToLong(ColumnSelection.Entry::index)
            .sorted()
            .toArray());
  }

  @Test
  void groupsThatAreTooLargeToChooseAreExplained() {
    ColumnSelection selection =
        Smop.select(
            PLANTED.data(Loss.SQUARED), FEW, MODEL.withPenalty(Penalty.group(Groups.ofSize(20))));
    assertTrue(selection.warnings().get(0).contains("enter at once"));
  }

  @Test
  void aLimitLeavesHalvesUnprovedAndSaysSo() {
    Data data = PLANTED.data(Loss.SQUARED);
    ColumnSelection late = Smop.select(data, FEW, MODEL.withTimeLimit(Duration.ZERO));
    assertEquals(Status.NOT_CONVERGED, late.status());
    assertTrue(late.warnings().get(0).contains("time limit"), late.warnings()::toString);
    SelectionResult brief =
        (SelectionResult) Smop.select(data, FEW.withColumnsPerFit(40), MODEL.withMaxIterations(1));
    assertTrue(brief.warnings().get(0).contains("iteration limit"), brief.warnings()::toString);
    brief.halves().forEach(half -> assertTrue(half.columns().length <= 40));
  }

  @Test
  void covariatesAndExcludedColumnsAreNoCandidates() {
    double[] weights = Vectors.filled(3000, 1);
    weights[0] = 0;
    weights[Planted.SPACING] = Double.POSITIVE_INFINITY;
    ColumnSelection selection =
        Smop.select(PLANTED.data(Loss.SQUARED), FEW, MODEL.withPenaltyWeights(weights));
    assertEquals((1 + 144.0 / 2998) / 2, selection.threshold(), 1e-15);
    assertTrue(
        selection.columns().stream().noneMatch(column -> weights[(int) column.index()] != 1));
  }

  @Test
  void aPathThatNeverHasTooManyColumnsEnds() {
    Data exact =
        Data.ofRows(
            PLANTED.rows(), Arrays.stream(PLANTED.rows()).mapToDouble(row -> row[7]).toArray());
    ColumnSelection selection = Smop.select(exact, FEW.withPValues(true), MODEL);
    assertEquals(Status.OPTIMAL, selection.status());
    assertArrayEquals(new long[] {7}, selection.stable());
    assertTrue(selection.columns().get(0).pValue() < 1e-100);

    ColumnSelection constant =
        Smop.select(Data.ofRows(PLANTED.rows(), Vectors.filled(ROWS, 3)), FEW, MODEL);
    assertEquals(Status.OPTIMAL, constant.status());
    assertEquals(List.of(), constant.columns());
  }
}

package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.stress.Trial.Outcome;
import sparksmop.stress.Trial.Verdict;

/** Rare difficulties, which the usual number of random problems would miss. */
class HardProblemsTest {
  @ParameterizedTest(name = "{2}")
  @CsvSource({
    "NORMS, 714, a short residual on a path stays orthogonal to the intercept",
    "NORMS, 6892, long copies in two groups must trade their coefficients",
    "FAR_FROM_ZERO, 1630, an unpenalised column far from 0 fits exactly with the intercept",
    "FAR_FROM_ZERO, 3969, a short residual needs more digits than the intercept has",
    "LOGISTIC, 4395, an unpenalised column far from 0 separates some rows",
    "FAR_FROM_ZERO, 402, a group holds a column far from 0 among sparse ones",
    "FAR_FROM_ZERO, 9938, a long column is a copy of an unpenalised one",
    "FUSED, 345, the columns' lengths are many orders apart",
    "LOGISTIC, 3402, lambda swings up and down in the search for rho",
    "LOGISTIC, 1751, a dual tail must spare the rows that are fitted beyond doubt",
    "FUSED, 651, the best run holds empty columns",
    "ELASTIC_NET, 703, more columns are chosen than a dual tail can steer",
    "ELASTIC_NET, 611, the long columns' rounding would set the polar of the tangent at x",
  })
  void provesAHardProblem(Family family, long seed, String difficulty) {
    assertEquals(new Verdict(Outcome.OPTIMAL, ""), verdict(family, seed), difficulty);
  }

  @Test
  void aPathWithAnUnpenalisedColumnHeldAtZeroStopsAtTheLeastResidual() {
    RandomProblem problem = RandomProblem.of(Family.NORMS, 255).onDefaultPath(false);
    assertEquals(new Verdict(Outcome.OPTIMAL, ""), new Trial(problem, false).run());
  }

  /** A fused run gives a huge coefficient to a copy of an unpenalised column, which cancels it. */
  @Test
  void theResidualIsThatOfTheCoefficientsHoweverTheyCancel() {
    Outcome outcome = verdict(Family.FUSED, 7151).outcome();
    assertTrue(outcome == Outcome.OPTIMAL || outcome == Outcome.NOT_CONVERGED, outcome::name);
  }

  /** Nothing else reports a default multiplier, without which the objective cannot be checked. */
  @Test
  void aSquareRootLassoThatIsCutShortShowsItsMultiplier() {
    Dice dice = new Dice(1);
    double[][] columns = new double[3000][];
    Arrays.setAll(columns, j -> Dice.vector(200, dice::gaussian));
    RandomData data =
        new RandomData(columns, Dice.vector(200, dice::gaussian), Dice.vector(200, () -> 1));
    FitResult result =
        solve(List.of(data), Target.sqrtLasso(0.05), Settings.defaults().withMaxIterations(1))
            .get(0);
    assertEquals(Status.NOT_CONVERGED, result.status());
    assertEquals(0.05, result.lambda() / result.residualNorm(), 1e-15);
  }

  /** Each intercept is near 1e9, where doubles are 1e-7 apart. */
  @Test
  void everyLabelsInterceptKeepsAnExactFitOnAColumnFarFromZero() {
    double[][] columns = {{1e9 + 0.123, 1e9 + 1.456}, {1, -1}};
    double[] weights = {1, 1};
    List<RandomData> data =
        List.of(
            new RandomData(columns, new double[] {0.3, 1.7}, weights),
            new RandomData(columns, new double[] {1.1, -0.9}, weights));
    Settings settings =
        Settings.defaults()
            .withPenalty(Penalty.multiTask())
            .withIntercept(true)
            .withPenaltyWeights(new double[] {0, 1});
    List<FitResult> results = solve(data, Target.lambda(1), settings);
    for (int task = 0; task < 2; task++) {
      assertEquals(Status.OPTIMAL, results.get(task).status());
      for (int row = 0; row < 2; row++) {
        Exact residual =
            new Exact()
                .add(-data.get(task).labels()[row])
                .add(results.get(task).coefficients().intercept())
                .add(results.get(task).coefficients().values()[0], columns[0][row]);
        assertEquals(0, residual.value(), 1e-10);
      }
    }
  }

  private static Verdict verdict(Family family, long seed) {
    return new Trial(RandomProblem.of(family, seed, RandomProblem.DECADES), false).run();
  }

  private static List<FitResult> solve(List<RandomData> data, Target target, Settings settings) {
    try (ColumnSource source =
        LocalSources.open(List.of(StressTest.block(data)), Layout.of(settings))) {
      return Fit.solve(source, target, settings);
    }
  }
}

package sparksmop.internal.loss.cox;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Ties;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.rows.LossFacts;

/** The running sums against their definitions, on rows with ties, strata and weights. */
class CoxLossTest {
  private static final int ROWS = 24;

  record Case(Outcomes rows, Ties ties, double[] predictor, double[] direction) {
    static Case of(int seed) {
      Random random = new Random(seed);
      double[] times = random.ints(ROWS, 0, 1 + seed * seed).asDoubleStream().toArray();
      double[] events = random.doubles(ROWS).map(u -> u < 0.7 ? 1 : 0).toArray();
      String[] strata =
          random.ints(ROWS, 0, 1 + seed % 3).mapToObj(Integer::toString).toArray(String[]::new);
      double[] weights =
          random.doubles(ROWS).map(u -> seed % 4 < 2 ? 1 : u < 0.2 ? 0 : 3 * u).toArray();
      return new Case(
          Outcomes.of(times, new LossFacts(null, events, strata), weights),
          seed % 2 == 0 ? Ties.EFRON : Ties.BRESLOW,
          random.doubles(ROWS, -2, 2).toArray(),
          random.doubles(ROWS, -1, 1).toArray());
    }

    PartialLikelihood likelihood() {
      return new PartialLikelihood(
          new RiskTree(rows, ties), new WeightedSpace(rows.weights(), List.of(), 1));
    }

    IntStream peers(int row) {
      return IntStream.range(0, ROWS)
          .filter(
              j ->
                  rows.weights()[j] > 0
                      && rows.facts().stratum(j).equals(rows.facts().stratum(row)));
    }

    /** Event by event, as textbooks write it. */
    double byDefinition(double[] eta) {
      double sum = 0;
      for (int i :
          IntStream.range(0, ROWS)
              .filter(j -> rows.events()[j] && rows.weights()[j] > 0)
              .toArray()) {
        int[] tied =
            peers(i).filter(j -> rows.events()[j] && rows.times()[j] == rows.times()[i]).toArray();
        double atRisk = risk(peers(i).filter(j -> rows.times()[j] >= rows.times()[i]), eta);
        double gone = ties == Ties.EFRON ? (double) Arrays.binarySearch(tied, i) / tied.length : 0;
        double meanWeight =
            Arrays.stream(Vectors.gather(rows.weights(), tied)).average().orElseThrow();
        sum +=
            meanWeight * Math.log(atRisk - gone * risk(IntStream.of(tied), eta))
                - rows.weights()[i] * eta[i];
      }
      return sum;
    }

    private double risk(IntStream some, double[] eta) {
      return some.mapToDouble(j -> rows.weights()[j] * Math.exp(eta[j])).sum();
    }

    double weightedDot(double[] x, double[] y) {
      return Vectors.dot(Vectors.times(rows.weights(), x), y);
    }
  }

  static Stream<Case> cases() {
    return IntStream.range(0, 12).mapToObj(Case::of);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theValueAndItsDerivativesFollowTheDefinition(Case one) {
    PartialLikelihood f = one.likelihood();
    DoubleUnaryOperator along =
        t -> one.byDefinition(Vectors.plus(one.predictor, t, one.direction));
    assertEquals(
        along.applyAsDouble(1) - along.applyAsDouble(0),
        f.value(Vectors.plus(one.predictor, 1, one.direction)) - f.value(one.predictor),
        1e-11);
    double h = 1e-4;
    double[] residuals = f.at(one.predictor).residuals();
    assertEquals(
        (along.applyAsDouble(-h) - along.applyAsDouble(h)) / (2 * h),
        one.weightedDot(residuals, one.direction),
        1e-6);
    Hessian hessian =
        f.coupledHessian(one.predictor, f.at(one.predictor).residuals()).orElseThrow();
    double[] fall =
        Vectors.plus(
            f.at(Vectors.plus(one.predictor, -h, one.direction)).residuals(),
            -1,
            f.at(Vectors.plus(one.predictor, h, one.direction)).residuals());
    UnaryOperator<double[]> weighted = v -> Vectors.times(Vectors.roots(one.rows.weights()), v);
    assertArrayEquals(
        weighted.apply(Vectors.scaled(0.5 / h, fall)),
        hessian.reducedTimes(weighted.apply(one.direction)),
        1e-6);
    double[] dual = weighted.apply(residuals);
    assertArrayEquals(dual, hessian.dual(hessian.standingFor(dual)), 1e-12);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theTangentTouchesAtItsOwnPredictorAndLiesBelowElsewhere(Case one) {
    PartialLikelihood f = one.likelihood();
    double[] residuals = f.at(one.predictor).residuals();
    assertEquals(
        f.value(one.predictor) + one.weightedDot(residuals, one.predictor),
        f.tangentAtZero(residuals, 1e-13),
        1e-10);
    double[] half = Vectors.scaled(0.5, residuals);
    double tangent = f.tangentAtZero(half, 1e-13);
    assertTrue(
        tangent > 0 && tangent < f.value(one.direction) + one.weightedDot(half, one.direction));
    assertFalse(f.hasTangent(Vectors.plus(residuals, -1e-6, Vectors.filled(ROWS, 1)), 1e-13));
    assertFalse(f.hasTangent(Vectors.plus(residuals, 1e-6, Vectors.filled(ROWS, 1)), 1e-13));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aPerfectOrderHasNoLossHoweverWideThePredictor(Case one) {
    double[] perfect = new double[ROWS];
    Arrays.setAll(perfect, i -> -1000 * one.rows.times()[i] - (one.rows.events()[i] ? 0 : 500));
    assertEquals(0, one.likelihood().value(perfect), 1e-8);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theConcordanceCountsEveryPair(Case one) {
    Outcomes rows = one.rows;
    double[] risks = Arrays.stream(one.predictor).map(Math::rint).toArray();
    double ordered = 0;
    double pairs = 0;
    for (int i = 0; i < ROWS; i++) {
      for (int j : one.peers(i).toArray()) {
        if (rows.events()[i]
            && (rows.times()[j] > rows.times()[i]
                || (rows.times()[j] == rows.times()[i] && !rows.events()[j]))) {
          pairs += rows.weights()[i] * rows.weights()[j];
          ordered +=
              rows.weights()[i] * rows.weights()[j] * (1 + Math.signum(risks[i] - risks[j])) / 2;
        }
      }
    }
    assertEquals(ordered / pairs, new Concordance(rows).of(risks), 1e-12);
  }

  @Test
  void kaplanMeierKeepsTheCensoredAtRiskAtTheirOwnTime() {
    Outcomes rows =
        Outcomes.of(
            new double[] {1, 2, 2, 2, 4},
            new LossFacts(null, new double[] {2, 1, 2, 2, 1}, null),
            Vectors.filled(5, 1));
    assertArrayEquals(
        new double[] {1, 0.8, 0.4, 0.4, Double.NaN},
        KaplanMeier.of(rows, new int[] {0, 1, 2, 3, 4}, new double[] {0, 1, 2, 4, 5}),
        1e-15);
  }
}

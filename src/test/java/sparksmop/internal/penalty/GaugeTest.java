package sparksmop.internal.penalty;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Groups;
import sparksmop.Penalty;
import sparksmop.internal.linalg.Vectors;

class GaugeTest {
  private static final int SIZE = 11;
  private static final double LAMBDA = 0.7;

  static Stream<Named<Gauge>> gauges() {
    Groups listed =
        Groups.of(new int[] {2, 2, 2, 0, 1, 1, 1, 1, 3, 3, 3}, new double[] {1, 0.5, 2, 1.3});
    return Stream.of(
            Penalty.l1(),
            Penalty.slopeLinear(),
            Penalty.slopeBh(0.2),
            Penalty.slopeOscar(1),
            Penalty.slope(new double[] {3, 3, 2, 2, 2, 1, 1, 0.5, 0, 0, 0}),
            Penalty.group(Groups.ofSize(3)),
            Penalty.group(listed),
            Penalty.sparseGroup(listed, 0.4),
            Penalty.elasticNet(0.4),
            Penalty.fused(0.3))
        .flatMap(
            penalty ->
                Stream.of(false, true)
                    .map(
                        nonNegative ->
                            Named.of(
                                penalty.kind() + (nonNegative ? ", non-negative" : ""),
                                on(penalty, SIZE, nonNegative))));
  }

  /** Moreau: v splits into the prox and a vector in the polar's ball that is aligned with it. */
  @ParameterizedTest
  @MethodSource("gauges")
  void proxSatisfiesMoreausIdentity(Gauge gauge) {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      double[] steps = gauge.steps(random.doubles(SIZE, 0.2, 5).toArray());
      double[] v = normal(random);
      double[] u = prox(gauge, v, steps);
      double[] z = new double[SIZE];
      Arrays.setAll(z, j -> (v[j] - u[j]) / steps[j]);
      assertTrue(gauge.tangentAt(u).polar(z) <= LAMBDA * (1 + 1e-12));
      assertEquals(LAMBDA * gauge.tangentAt(u).value(u), Vectors.dot(z, u), 1e-11);
      assertTrue(!gauge.scoring().nonNegative() || Arrays.stream(u).allMatch(x -> x >= 0));
    }
  }

  @ParameterizedTest
  @MethodSource("gauges")
  void noCorrelationsWithinTheirErrorsBeatThoseAtTheirBest(Gauge gauge) {
    Random random = new Random(5);
    for (int trial = 0; trial < 200; trial++) {
      double[] z = normal(random);
      double[] errors = random.doubles(SIZE).map(u -> Math.pow(10, 1 - 4 * u)).toArray();
      double least = gauge.polarAtBest(z, errors);
      double[] best = gauge.atBest(z, errors, 0);
      assertEquals(least, gauge.polar(best), 1e-12);
      for (int j = 0; j < SIZE; j++) {
        assertEquals(z[j], best[j], errors[j] + 1e-12);
      }
      double[] other =
          Vectors.plus(z, 1, Vectors.times(errors, random.doubles(SIZE, -1, 1).toArray()));
      assertTrue(gauge.polar(other) >= least - 1e-12);
    }
  }

  @ParameterizedTest
  @MethodSource("gauges")
  void jacobianMatchesFiniteDifferences(Gauge gauge) {
    Random random = new Random(2);
    double h = 1e-7;
    for (int trial = 0; trial < 100; trial++) {
      double[] steps = gauge.steps(random.doubles(SIZE, 0.2, 5).toArray());
      double[] stiffness = Arrays.stream(steps).map(step -> 1 / step).toArray();
      double[] v = normal(random);
      double[] direction = normal(random);
      Face face = gauge.face(prox(gauge, v, steps));
      double[] levels =
          face.hessian(stiffness, LAMBDA).solve(face.gather(Vectors.times(stiffness, direction)));
      double[] difference =
          Vectors.plus(
              prox(gauge, Vectors.plus(v, h, direction), steps),
              -1,
              prox(gauge, Vectors.plus(v, -h, direction), steps));
      assertArrayEquals(Vectors.scaled(0.5 / h, difference), face.spread(levels, SIZE), 1e-6);
    }
  }

  @ParameterizedTest
  @MethodSource("gauges")
  void polarBoundsEveryProduct(Gauge gauge) {
    Random random = new Random(3);
    for (int trial = 0; trial < 200; trial++) {
      double[] z = normal(random);
      double[] x = prox(gauge, Vectors.plus(z, 0.1, normal(random)), Vectors.filled(SIZE, 1));
      assertTrue(Vectors.dot(z, x) <= gauge.polar(z) * gauge.value(x) + 1e-12);
    }
  }

  @Test
  void sortedL1PoolsMagnitudesThatWouldChangePlaces() {
    Gauge gauge = on(Penalty.slope(new double[] {4, 1, 1}), 3, false);
    double[] u = new double[3];
    gauge.prox(new double[] {5, -6, 0.5}, Vectors.filled(3, 1), 1, u);
    assertArrayEquals(new double[] {3, -3, 0}, u);
    assertEquals(15, gauge.value(u));
    assertEquals(11 / 5.0, gauge.polar(new double[] {5, -6, 0.5}));
  }

  @Test
  void groupShrinksAlongItsOwnDirection() {
    Gauge gauge = on(Penalty.group(Groups.ofSize(2)), 3, false);
    double[] u = new double[3];
    gauge.prox(new double[] {6, -8, 4}, Vectors.filled(3, 1), 5, u);
    assertArrayEquals(new double[] {3, -4, 0}, u, 1e-14);
    assertEquals(5, gauge.value(u), 1e-14);
  }

  @Test
  void elasticNetThresholdsAndThenShrinks() {
    Gauge gauge = on(Penalty.elasticNet(0.5), 2, false);
    double[] u = new double[2];
    gauge.prox(new double[] {-7, 0.5}, Vectors.filled(2, 1), 2, u);
    assertArrayEquals(new double[] {-3, 0}, u);
    assertEquals(1.5 + 2.25, gauge.value(u));
  }

  /** Of six columns it holds 4, 1 and 2, so each run has a 0 on both sides. */
  @Test
  void fusedCountsTheStepsToColumnsThatItDoesNotHold() {
    Gauge gauge = PenaltyType.gauge(Penalty.fused(0.5), 6, false).on(new long[] {4, 1, 2});
    double[] u = new double[3];
    gauge.prox(new double[] {-4, 5, 6}, Vectors.filled(3, 1), 2, u);
    assertArrayEquals(new double[] {-1, 3.5, 3.5}, u, 1e-14);
    assertEquals(8 / 2.0 + 9 / 2.0, gauge.value(u), 1e-14);
    assertEquals(11 / 2.0, gauge.polar(new double[] {-4, 5, 6}), 1e-14);
  }

  private static Gauge on(Penalty penalty, int size, boolean nonNegative) {
    return PenaltyType.gauge(penalty, size, nonNegative).on(LongStream.range(0, size).toArray());
  }

  private static double[] normal(Random random) {
    return Stream.generate(random::nextGaussian).limit(SIZE).mapToDouble(x -> 2 * x).toArray();
  }

  private static double[] prox(Gauge gauge, double[] v, double[] steps) {
    double[] u = new double[v.length];
    gauge.prox(v, steps, LAMBDA, u);
    return u;
  }
}

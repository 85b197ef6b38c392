package sparksmop.internal.penalty;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sparksmop.internal.matrix.Histogram;

class SortedPolarTest {
  @Test
  void boundsHoldForAnyBinsAndAreTightForFineOnes() {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      double[] known = falling(random.doubles(random.nextInt(20), 0.5, 1.2));
      double[] rest = falling(random.doubles(2000, random.nextDouble(), 1));
      int size = known.length + rest.length;
      SlopeWeights weights =
          trial % 2 == 0
              ? SlopeWeights.linear(1, 0, size)
              : SlopeWeights.benjaminiHochberg(0.3, size);
      double exact =
          polar(falling(DoubleStream.concat(Arrays.stream(known), Arrays.stream(rest))), weights);
      Screening.Bounds coarse = SortedPolar.of(known, bins(rest, 500), weights);
      assertTrue(coarse.lower() <= exact * (1 + 1e-12) && exact <= coarse.upper() * (1 + 1e-12));
      Screening.Bounds fine = SortedPolar.of(known, bins(rest, 2), weights);
      assertEquals(exact, fine.upper(), 1e-12);
    }
  }

  @Test
  void flatTailSetsThePolar() {
    double[] ones = DoubleStream.generate(() -> 1).limit(1000).toArray();
    assertEquals(
        2,
        SortedPolar.of(new double[0], bins(ones, 1000), SlopeWeights.linear(1, 0, 1000)).upper(),
        1e-12);
  }

  @Test
  void longSumsOfQuantilesAreBoundedCloselyFromBelow() {
    SlopeWeights weights = SlopeWeights.benjaminiHochberg(0.1, 100_000);
    double exact = IntStream.range(0, 50_000).mapToDouble(weights::weight).sum();
    assertTrue(weights.sum(50_000) <= exact);
    assertEquals(exact, weights.sum(50_000), 1e-9 * exact);
  }

  @Test
  void quantilesStayAccurateForBillionsOfColumns() {
    assertEquals(1.959963984540054, SlopeWeights.benjaminiHochberg(0.05, 1).weight(0), 1e-13);
    assertEquals(
        7.034483825301132, SlopeWeights.benjaminiHochberg(0.02, 10_000_000_000L).weight(0), 1e-12);
  }

  private static double[] falling(DoubleStream values) {
    return values.map(value -> -value).sorted().map(value -> -value).toArray();
  }

  private static double polar(double[] falling, SlopeWeights weights) {
    double best = 0;
    double sum = 0;
    for (int k = 0; k < falling.length; k++) {
      sum += falling[k];
      best = Math.max(best, sum / weights.sum(k + 1L));
    }
    return best;
  }

  private static Histogram bins(double[] falling, int each) {
    List<DoubleSummaryStatistics> bins =
        IntStream.range(0, falling.length / each)
            .mapToObj(
                bin -> Arrays.stream(falling, bin * each, (bin + 1) * each).summaryStatistics())
            .toList();
    return new Histogram(
        bins.stream().mapToLong(DoubleSummaryStatistics::getCount).toArray(),
        bins.stream().mapToDouble(DoubleSummaryStatistics::getSum).toArray(),
        bins.stream().mapToDouble(DoubleSummaryStatistics::getMin).toArray(),
        bins.stream().mapToDouble(DoubleSummaryStatistics::getMax).toArray());
  }
}

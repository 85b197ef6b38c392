package sparksmop.internal.fit.select;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.RandomGeneratorFactory;
import sparksmop.Data;
import sparksmop.Loss;
import sparksmop.internal.linalg.Vectors;

/** Gaussian columns whose neighbours correlate, and a signal from the first of every so many. */
record Planted(double[][] rows, double[] signal, Random random) {
  static final int TRUE_COLUMNS = 5;
  static final int SPACING = 10;

  static Planted of(long seed, int rows, int columns, double correlation, double effect) {
    Random random = new Random(seed);
    double[][] a = new double[rows][columns];
    double[] signal = new double[rows];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        double shared = j == 0 ? 0 : correlation;
        a[i][j] =
            Math.sqrt(1 - shared * shared) * random.nextGaussian()
                + (j == 0 ? 0 : shared * a[i][j - 1]);
        signal[i] += isTrue(j) ? effect * a[i][j] : 0;
      }
    }
    return new Planted(a, signal, random);
  }

  static boolean isTrue(long column) {
    return column % SPACING == 0 && column / SPACING < TRUE_COLUMNS;
  }

  /** Labels that follow the signal. Every time to an event is observed. */
  double[] labels(Loss loss) {
    RandomGenerator counts = RandomGeneratorFactory.createRandomGenerator(random);
    DoubleUnaryOperator draw =
        switch (loss) {
          case SQUARED -> eta -> eta + random.nextGaussian();
          case LOGISTIC -> eta -> random.nextDouble() < 1 / (1 + Math.exp(-eta)) ? 1 : 0;
          case POISSON ->
              eta -> new PoissonDistribution(counts, Math.exp(eta / 2), 1e-12, 1000).sample();
          case COX -> eta -> random.nextExponential() / Math.exp(eta);
          case MULTINOMIAL ->
              eta -> {
                double u = random.nextDouble() * (Math.exp(-eta) + 1 + Math.exp(eta));
                return u < Math.exp(-eta) ? 0 : u < Math.exp(-eta) + 1 ? 1 : 2;
              };
        };
    return Arrays.stream(signal).map(draw).toArray();
  }

  static Data data(double[][] rows, double[] labels, double[] weights, Loss loss) {
    Data data = Data.ofRows(rows, labels, weights);
    boolean[] events = new boolean[labels.length];
    Arrays.fill(events, true);
    return loss == Loss.COX ? data.withEvent(events) : data;
  }

  Data data(Loss loss) {
    return data(rows, labels(loss), Vectors.filled(rows.length, 1), loss);
  }
}

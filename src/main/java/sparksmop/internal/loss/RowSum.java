package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A {@link RowLoss}, summed over the rows of positive weight. */
record RowSum(RowLoss row, double[] labels, WeightedSpace space) implements Likelihood {
  @Override
  public Evaluation at(double[] predictor) {
    double[] weights = space.weights();
    double[] residuals = row.residuals(labels, predictor);
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      if (weights[i] > 0) {
        sum += weights[i] * row.value(labels[i], predictor[i], residuals[i]);
      } else {
        residuals[i] = 0;
      }
    }
    return new Evaluation(predictor, sum, residuals);
  }

  @Override
  public double[] curvaturesAt(double[] residuals) {
    double[] curvatures = new double[residuals.length];
    for (int i = 0; i < curvatures.length; i++) {
      curvatures[i] = row.curvature(labels[i], residuals[i]);
    }
    return curvatures;
  }

  @Override
  public double tangentAtZero(double[] residuals, double slack) {
    double[] roots = space.roots();
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      if (roots[i] > 0) {
        sum += space.weights()[i] * row.tangentAtZero(labels[i], residuals[i], slack / roots[i]);
      }
    }
    return sum;
  }

  @Override
  public boolean hasTangent(double[] residuals, double slack) {
    double[] roots = space.roots();
    return IntStream.range(0, labels.length)
        .allMatch(i -> roots[i] == 0 || row.hasTangent(labels[i], residuals[i], slack / roots[i]));
  }

  @Override
  public double[] start() {
    return Arrays.stream(labels).map(row::start).toArray();
  }
}

package sparksmop.stress;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import sparksmop.Settings;
import sparksmop.internal.matrix.rows.LossFacts;

/**
 * A loss other than least squares, straight from its definition. Predictors are without offsets.
 */
interface ReferenceLoss {
  /** Null for least squares. Several labels or classes list their rows in turn. */
  static ReferenceLoss of(
      Settings settings, double[] labels, double[] weights, LossFacts facts, int tasks) {
    return switch (settings.loss()) {
      case SQUARED -> null;
      case LOGISTIC -> new Logistic(labels, weights);
      case POISSON -> new Poisson(labels, weights, facts.offsetsOrZeros(labels.length));
      case COX -> new ReferenceCox(labels, weights, facts, settings.ties());
      case MULTINOMIAL -> new Multinomial(labels, weights, tasks);
    };
  }

  double value(double[] predictors);

  double ofEmptyModel(boolean intercept);

  /** The size of the terms that cancel where the loss is 0. */
  default double cancelled() {
    return 0;
  }

  /**
   * The least of f(η) + yᵀDη, or −∞.
   *
   * @param slack by how much rounding may have moved an entry of y
   * @param near where a search for it may begin
   */
  double tangent(double[] y, double slack, double[] near);

  private static double sum(double[] weights, IntToDoubleFunction term) {
    return IntStream.range(0, weights.length)
        .filter(i -> weights[i] > 0)
        .mapToDouble(i -> weights[i] * term.applyAsDouble(i))
        .sum();
  }

  /** −p log p, for p = label − residual. */
  private static double surprise(double label, double residual) {
    double p = label - residual;
    return p <= 0 ? 0 : -p * (label == 1 ? Math.log1p(-residual) : Math.log(p));
  }

  record Logistic(double[] labels, double[] weights) implements ReferenceLoss {
    @Override
    public double value(double[] predictors) {
      return sum(
          weights,
          i -> {
            double wrongOdds = labels[i] == 1 ? -predictors[i] : predictors[i];
            return wrongOdds > 40 ? wrongOdds : Math.log1p(Math.exp(wrongOdds));
          });
    }

    @Override
    public double ofEmptyModel(boolean intercept) {
      double total = sum(weights, i -> 1);
      return total * entropy(intercept ? sum(weights, i -> labels[i]) / total : 0.5);
    }

    @Override
    public double tangent(double[] y, double slack, double[] near) {
      return sum(
          weights,
          i -> {
            double root = Math.sqrt(weights[i]);
            double size = labels[i] == 1 ? y[i] : -y[i];
            return Math.max(-size, size - root) > slack
                ? Double.NEGATIVE_INFINITY
                : entropy(size / root);
          });
    }

    private static double entropy(double p) {
      return p <= 0 || p >= 1 ? 0 : surprise(0, -p) + surprise(1, p);
    }
  }

  record Poisson(double[] labels, double[] weights, double[] offsets) implements ReferenceLoss {
    @Override
    public double value(double[] predictors) {
      return sum(weights, i -> ofRow(labels[i], predictors[i] + offsets[i]));
    }

    @Override
    public double ofEmptyModel(boolean intercept) {
      double best =
          Math.log(sum(weights, i -> labels[i]) / sum(weights, i -> Math.exp(offsets[i])));
      return value(Dice.vector(labels.length, () -> intercept ? best : 0));
    }

    @Override
    public double tangent(double[] y, double slack, double[] near) {
      return sum(
          weights,
          i -> {
            double residual = y[i] / Math.sqrt(weights[i]);
            if (residual > labels[i] + slack / Math.sqrt(weights[i])) {
              return Double.NEGATIVE_INFINITY;
            }
            double best = Math.log(Math.max(1e-200, labels[i] - residual));
            return ofRow(labels[i], best)
                + Math.min(residual, labels[i]) * best
                - residual * offsets[i];
          });
    }

    @Override
    public double cancelled() {
      return Math.ulp(1.0)
          * sum(weights, i -> 1 + labels[i] * (1 + Math.pow(Math.log1p(labels[i]), 2)));
    }

    private static double ofRow(double label, double logMean) {
      double beyond = logMean - Math.log(label);
      return label == 0 ? Math.exp(logMean) : label * (Math.expm1(beyond) - beyond);
    }
  }

  /** The labels are the classes' indicators. */
  record Multinomial(double[] labels, double[] weights, int classes) implements ReferenceLoss {
    @Override
    public double value(double[] predictors) {
      return sum(
          weights,
          i -> {
            double[] wrongOdds =
                ofSameRow(i)
                    .filter(other -> other != i)
                    .mapToDouble(other -> predictors[other] - predictors[i])
                    .toArray();
            double largest = Math.max(0, Arrays.stream(wrongOdds).max().orElseThrow());
            return labels[i]
                * (largest
                    + Math.log1p(
                        Math.expm1(-largest)
                            + Arrays.stream(wrongOdds)
                                .map(odds -> Math.exp(odds - largest))
                                .sum()));
          });
    }

    @Override
    public double ofEmptyModel(boolean intercept) {
      int rows = labels.length / classes;
      double[] predictors = new double[labels.length];
      Arrays.setAll(
          predictors,
          entry ->
              intercept
                  ? Math.log(sum(weights, i -> i / rows == entry / rows ? labels[i] : 0))
                  : 0);
      return value(predictors);
    }

    @Override
    public double tangent(double[] y, double slack, double[] near) {
      return sum(
          weights,
          i -> {
            double root = Math.sqrt(weights[i]);
            double excess =
                Math.max(
                    y[i] - root * labels[i],
                    Math.abs(ofSameRow(i).mapToDouble(other -> y[other]).sum()));
            return excess > slack * labels.length
                ? Double.NEGATIVE_INFINITY
                : surprise(labels[i], y[i] / root);
          });
    }

    private IntStream ofSameRow(int entry) {
      int rows = labels.length / classes;
      return IntStream.range(0, classes).map(k -> k * rows + entry % rows);
    }
  }
}

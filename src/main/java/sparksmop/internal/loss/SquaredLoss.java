package sparksmop.internal.loss;

import sparksmop.SolutionPath.Validation;
import sparksmop.internal.linalg.Vectors;

/** f = ½‖D(b − Ax)‖², for which projection takes care of the free coefficients. */
public record SquaredLoss() implements LossFamily {
  @Override
  public String name() {
    return "squared";
  }

  @Override
  public String modelName() {
    return "Linear";
  }

  @Override
  public boolean isLeastSquares() {
    return true;
  }

  @Override
  public LossFunction on(double[] labels, WeightedSpace space) {
    double rounding = 2 * Vectors.EPSILON * Vectors.norm(space.weighted(labels));
    return new OnLabels(space, space.projected(labels), rounding);
  }

  @Override
  public Metrics metrics(double[] labels, double[] predictors, double[] weights) {
    return ofError(
        heldOutFigures(labels, predictors, weights)[0], Metrics.variance(labels, weights));
  }

  @Override
  public double[] heldOutFigures(double[] labels, double[] predictors, double[] weights) {
    return new double[] {Metrics.mean(weights, i -> rowError(labels[i], predictors[i]))};
  }

  @Override
  public double rowError(double label, double predictor) {
    return Math.pow(label - predictor, 2);
  }

  @Override
  public String errorName() {
    return "Mean squared error";
  }

  @Override
  public Metrics validated(Validation validation, int point, double variance) {
    return ofError(validation.meanSquaredErrors().get(point), variance);
  }

  private static Metrics ofError(double meanSquaredError, double variance) {
    return Metrics.NONE
        .with(Metric.RMSE, Math.sqrt(meanSquaredError))
        .with(Metric.R_SQUARED, variance > 0 ? 1 - meanSquaredError / variance : Double.NaN);
  }

  /** The projected labels are PDb. Rounding moves bᵀy by at most rounding · ‖y‖. */
  record OnLabels(WeightedSpace space, double[] projected, double rounding)
      implements LossFunction {
    @Override
    public Residual at(double[] prediction) {
      double[] residual = Vectors.plus(projected, -1, prediction);
      return new Residual(residual, Vectors.norm(residual));
    }

    @Override
    public double[] fitFree(double[] residual) {
      return space.fit(residual);
    }

    @Override
    public double norm(double[] residual) {
      return Vectors.norm(dual(residual));
    }

    @Override
    public double[] dual(double[] residual) {
      return space.weighted(residual);
    }

    @Override
    public double leastNorm(double[] y) {
      return Vectors.dot(projected, y) / Vectors.norm(y);
    }

    @Override
    public double leastAlignment(double[] y, double rho) {
      return Vectors.dot(projected, y) - (rounding + rho) * Vectors.norm(y);
    }

    @Override
    public double dualValue(double[] y, double largestScale) {
      double alignment = leastAlignment(y, 0);
      double squaredNorm = Vectors.dot(y, y);
      double scale = alignment > 0 ? Math.min(largestScale, alignment / squaredNorm) : 0;
      return scale * (alignment - scale * squaredNorm / 2);
    }
  }
}

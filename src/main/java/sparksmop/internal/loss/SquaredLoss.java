package sparksmop.internal.loss;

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
  public LossFunction on(double[] labels, double[] offsets, WeightedSpace space) {
    double[] rest = Vectors.plus(labels, -1, offsets);
    return new OnLabels(
        space, labels, rest, space.projected(rest), Vectors.norm(space.weighted(rest)));
  }

  @Override
  public Metrics metrics(double[] labels, double[] predictors, double[] weights) {
    return ofError(meanError(labels, predictors, weights), Metrics.variance(labels, weights));
  }

  @Override
  public double[] rowErrors(double[] labels, double[] predictors, double[] weights) {
    double[] residuals = Vectors.plus(labels, -1, predictors);
    return Vectors.times(residuals, residuals);
  }

  @Override
  public String errorName() {
    return "Mean squared error";
  }

  @Override
  public Metrics ofError(double meanSquaredError, double variance) {
    return Metrics.NONE
        .with(Metric.RMSE, Math.sqrt(meanSquaredError))
        .with(Metric.R_SQUARED, variance > 0 ? 1 - meanSquaredError / variance : Double.NaN);
  }

  /** With b less the offsets as the residual at 0, the projected labels are PDb. */
  record OnLabels(
      WeightedSpace space,
      double[] labels,
      double[] residualAtZero,
      double[] projected,
      double magnitude)
      implements LossFunction {
    @Override
    public double[] predictors(double[] residual) {
      return Vectors.plus(labels, -1, residual);
    }

    @Override
    public Residual at(double[] prediction) {
      double[] residual = Vectors.plus(projected, -1, prediction);
      return new Residual(residual, Vectors.norm(residual), new double[0]);
    }

    @Override
    public Residual at(double[] prediction, double[] freeShift) {
      return at(prediction);
    }

    @Override
    public double[] free(double[] residual, double[] freeShift) {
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
      // Rounding moves bᵀy by at most this times ‖y‖.
      double rounding = 2 * Vectors.EPSILON * magnitude;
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

package sparksmop.internal.loss;

/**
 * A loss at one linear predictor. Nobody may write to its vectors.
 *
 * @param residuals the negative gradient, over each row's weight; 0 where that is 0
 */
public record Evaluation(double[] predictor, double value, double[] residuals) {
  /** The root of twice the value. */
  public double norm() {
    return Math.sqrt(2 * value);
  }
}

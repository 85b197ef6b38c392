package sparksmop.internal.model;

import java.util.function.IntToDoubleFunction;
import sparksmop.Coefficients;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.poly.Monomials;

/**
 * Coefficients, with what it takes to apply them to a row of the input.
 *
 * @param inputColumns the input's width before expansion
 * @param polyDegree 0 for no expansion
 */
public record LinearModel(
    long[] indices, double[] values, double intercept, int inputColumns, int polyDegree)
    implements Coefficients {

  @Override
  public long[] indices() {
    return indices.clone();
  }

  @Override
  public double[] values() {
    return values.clone();
  }

  @Override
  public int nonZeros() {
    return indices.length;
  }

  @Override
  public double predict(double[] features) {
    if (features.length != inputColumns) {
      throw new InvalidInputException(
          "the model has " + inputColumns + " input columns, but the row has " + features.length);
    }
    return predict(factors(), column -> features[column]);
  }

  /** The model's value on a row, given {@link #factors()}, which many rows can share. */
  public double predict(int[][] factors, IntToDoubleFunction feature) {
    double sum = intercept;
    for (int term = 0; term < factors.length; term++) {
      double product = values[term];
      for (int column : factors[term]) {
        product *= feature.applyAsDouble(column);
      }
      sum += product;
    }
    return sum;
  }

  /** For each coefficient, the input columns whose product it multiplies. */
  public int[][] factors() {
    Monomials monomials = polyDegree == 0 ? null : new Monomials(inputColumns, polyDegree);
    int[][] factors = new int[indices.length][];
    for (int term = 0; term < indices.length; term++) {
      factors[term] =
          monomials == null ? new int[] {(int) indices[term]} : monomials.variables(indices[term]);
    }
    return factors;
  }
}

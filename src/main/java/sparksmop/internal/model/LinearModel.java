package sparksmop.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import sparksmop.Coefficients;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.poly.Monomials;

/**
 * Coefficients, with what it takes to apply them to a row of the input.
 *
 * <p>A model of K classes, or of K labels fitted together, has K outputs. The coefficient of column
 * j for output k then has the index j·K + k, and only the models of {@link #byOutput} predict.
 *
 * @param intercepts one for each output
 * @param inputColumns the input's width before expansion
 * @param polyDegree 0 for no expansion
 */
public record LinearModel(
    long[] indices, double[] values, double[] intercepts, int inputColumns, int polyDegree)
    implements Coefficients {

  /** With one output. */
  public LinearModel(
      long[] indices, double[] values, double intercept, int inputColumns, int polyDegree) {
    this(indices, values, new double[] {intercept}, inputColumns, polyDegree);
  }

  /** The model that has these as its outputs. */
  public static LinearModel joined(List<LinearModel> outputs) {
    LinearModel first = outputs.get(0);
    if (outputs.size() == 1) {
      return first;
    }
    Map<Long, Double> byIndex = new TreeMap<>();
    for (int k = 0; k < outputs.size(); k++) {
      LinearModel own = outputs.get(k);
      for (int j = 0; j < own.indices.length; j++) {
        byIndex.put(own.indices[j] * outputs.size() + k, own.values[j]);
      }
    }
    return new LinearModel(
        byIndex.keySet().stream().mapToLong(index -> index).toArray(),
        byIndex.values().stream().mapToDouble(value -> value).toArray(),
        outputs.stream().mapToDouble(LinearModel::intercept).toArray(),
        first.inputColumns,
        first.polyDegree);
  }

  public int outputs() {
    return intercepts.length;
  }

  /** The column of the coefficient with this index. */
  public long columnOf(long index) {
    return index / outputs();
  }

  public int outputOf(long index) {
    return (int) (index % outputs());
  }

  public List<LinearModel> byOutput() {
    return outputs() == 1
        ? List.of(this)
        : IntStream.range(0, outputs()).mapToObj(this::output).toList();
  }

  public LinearModel output(int k) {
    int[] own = IntStream.range(0, indices.length).filter(j -> outputOf(indices[j]) == k).toArray();
    return new LinearModel(
        IntStream.of(own).mapToLong(j -> columnOf(indices[j])).toArray(),
        Vectors.gather(values, own),
        intercepts[k],
        inputColumns,
        polyDegree);
  }

  /** The columns that any output uses, ascending. */
  public long[] columns() {
    return outputs() == 1
        ? indices()
        : Arrays.stream(indices).map(this::columnOf).distinct().toArray();
  }

  @Override
  public double intercept() {
    return intercepts[0];
  }

  @Override
  public double[] intercepts() {
    return intercepts.clone();
  }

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
    if (outputs() > 1) {
      throw new IllegalStateException("only the model of one output predicts");
    }
    double sum = intercept();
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
      long column = columnOf(indices[term]);
      factors[term] = monomials == null ? new int[] {(int) column} : monomials.variables(column);
    }
    return factors;
  }
}

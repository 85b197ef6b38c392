package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;

/**
 * The rows under their weights: D, the diagonal of the weights' roots, and P, which projects out
 * the free vectors (the intercept and the unpenalised columns).
 */
public final class WeightedSpace {
  private final double[] weights;
  private final double[] roots;
  private final boolean unweighted;
  private final List<double[]> free;
  private final Subspace span;

  /** The free vectors are dense, and not weighted. */
  public WeightedSpace(double[] weights, List<double[]> free) {
    this.weights = weights;
    this.free = free;
    roots = new double[weights.length];
    boolean allOne = true;
    for (int i = 0; i < roots.length; i++) {
      roots[i] = Math.sqrt(weights[i]);
      allOne &= weights[i] == 1;
    }
    unweighted = allOne;
    span = new Subspace(free.stream().map(this::weighted).toList());
  }

  /** The same free vectors, with each row's weight multiplied by a positive factor. */
  public WeightedSpace reweighted(double[] factors) {
    // Under very unequal weights, rounding would make a dependent vector look independent.
    List<double[]> independent =
        IntStream.range(0, free.size())
            .mapToObj(k -> span.isSpanning(k) ? free.get(k) : new double[weights.length])
            .toList();
    return new WeightedSpace(Vectors.times(weights, factors), independent);
  }

  /** The same free vectors, with the weight 0 in these rows. */
  public WeightedSpace without(int[] rows) {
    double[] rest = weights.clone();
    Vectors.scatter(new double[rows.length], rows, rest);
    return new WeightedSpace(rest, free);
  }

  /** The free vectors, not weighted. Not to be written to. */
  public List<double[]> free() {
    return free;
  }

  /** The space of the first so many rows, for free vectors that lie within them or beyond them. */
  public WeightedSpace firstRows(int rows) {
    return new WeightedSpace(
        Arrays.copyOf(weights, rows), free.stream().map(one -> Arrays.copyOf(one, rows)).toList());
  }

  /** Not to be written to. */
  public double[] weights() {
    return weights;
  }

  /** The diagonal of D. Not to be written to. */
  public double[] roots() {
    return roots;
  }

  /** The dimension of the space that residuals lie in. */
  public int degreesOfFreedom() {
    return Vectors.support(roots).length - span.rank();
  }

  /** Whether the one free vector is the column of ones. */
  boolean hasOnlyIntercept() {
    return free.size() == 1 && Arrays.stream(free.get(0)).allMatch(entry -> entry == 1);
  }

  /** Dv. */
  public double[] weighted(double[] v) {
    return Vectors.times(roots, v);
  }

  /** D⁻¹v, with 0 in rows of weight 0. */
  public double[] unweighted(double[] v) {
    double[] plain = new double[v.length];
    for (int i = 0; i < plain.length; i++) {
      plain[i] = roots[i] > 0 ? v[i] / roots[i] : 0;
    }
    return plain;
  }

  /** PDv, which is exactly 0 if the free vectors explain v to rounding. */
  public double[] projected(double[] v) {
    double[] rest = weighted(v);
    span.absorb(rest);
    return rest;
  }

  /** Moves a weighted vector into the space that residuals lie in. */
  public void confine(double[] y) {
    for (int i = 0; i < y.length && !unweighted; i++) {
      y[i] = roots[i] > 0 ? y[i] : 0;
    }
    span.removeFrom(y);
  }

  /** The free vectors' coefficients that fit v by weighted least squares. */
  public double[] fit(double[] v) {
    return span.fit(weighted(v));
  }

  /** The sum of the free vectors times these coefficients. */
  public double[] combination(double[] coefficients) {
    double[] sum = new double[roots.length];
    for (int k = 0; k < coefficients.length; k++) {
      Vectors.add(coefficients[k], free.get(k), sum);
    }
    return sum;
  }

  /** PD · column · factor. */
  public DesignVector vector(Column column, double factor) {
    TwoBitVector coded = column.coded();
    if (coded != null) {
      return DesignVector.of(coded, factor, roots, span);
    }
    int[] rows = column.rows();
    double[] values = column.values();
    if (factor != 1 || !unweighted) {
      values = Vectors.scaled(factor, values);
      for (int k = 0; k < values.length; k++) {
        values[k] *= roots[rows == null ? k : rows[k]];
      }
    }
    return DesignVector.of(roots.length, rows, values, span);
  }

  public ThinMatrix matrix(DesignVector[] vectors) {
    return new ThinMatrix(roots.length, vectors, span);
  }
}

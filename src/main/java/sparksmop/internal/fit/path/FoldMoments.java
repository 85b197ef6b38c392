package sparksmop.internal.fit.path;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RectangularCholeskyDecomposition;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Vectors;

/**
 * The weighted means and the Gram matrix of some vectors on one fold's rows, which is all that
 * least squares needs of those rows.
 */
final class FoldMoments {
  /** Rows that are multiplied at once. Few enough for the cache, and for sums that round little. */
  private static final int CHUNK = 1024;

  private final int[] rows;
  private final double[] weights;
  private final double[] roots;
  private final double totalWeight;
  private final double[] means;

  /** By chunk and vector: the values less their mean, times the roots of the weights. */
  private final double[][][] centred;

  FoldMoments(int[] rows, double[] allWeights, int vectors) {
    this.rows = rows;
    weights = Vectors.gather(allWeights, rows);
    roots = Arrays.stream(weights).map(Math::sqrt).toArray();
    totalWeight = Arrays.stream(weights).sum();
    means = new double[vectors];
    centred = new double[(rows.length + CHUNK - 1) / CHUNK][vectors][];
  }

  /** Takes a vector that has a value for every row of the input. */
  void set(int vector, double[] all) {
    // From the first value on, so that a constant becomes exactly 0, and an offset costs no digits.
    double first = all[rows[0]];
    double[] own = new double[rows.length];
    for (int i = 0; i < own.length; i++) {
      own[i] = all[rows[i]] - first;
    }
    double rest = Vectors.dot(own, weights) / totalWeight;
    for (int i = 0; i < own.length; i++) {
      own[i] = (own[i] - rest) * roots[i];
    }
    means[vector] = first + rest;
    for (int chunk = 0; chunk < centred.length; chunk++) {
      centred[chunk][vector] =
          Arrays.copyOfRange(own, chunk * CHUNK, Math.min(own.length, (chunk + 1) * CHUNK));
    }
  }

  /**
   * A few rows of equal weight with the same total weight, means and Gram matrix.
   *
   * @param values by vector and row
   * @param multiplicity see {@link sparksmop.internal.matrix.ColumnSource#multiplicities}
   * @param error of a product of two centred vectors, as a share of the product of their lengths
   */
  record StandIns(double[][] values, double weight, double multiplicity, double error) {}

  /** There must be more of them than there are vectors. */
  StandIns standIns(int count) {
    double[][] gram = gram(centred);
    double[] lengths =
        IntStream.range(0, means.length).mapToDouble(j -> Math.sqrt(gram[j][j])).toArray();
    double[][] cosines = new double[means.length][means.length];
    for (int j = 0; j < means.length; j++) {
      for (int k = 0; k < j; k++) {
        cosines[j][k] = lengths[j] > 0 && lengths[k] > 0 ? gram[j][k] / lengths[j] / lengths[k] : 0;
        cosines[k][j] = cosines[j][k];
      }
      cosines[j][j] = 1;
    }
    double rounding = Vectors.EPSILON * (8 + Math.sqrt(centred.length));
    RealMatrix root =
        new RectangularCholeskyDecomposition(
                new Array2DRowRealMatrix(cosines, false), rounding * Math.sqrt(means.length))
            .getRootMatrix();
    double[][] values = new double[means.length][];
    Arrays.setAll(values, j -> summingToZero(root.getRow(j), count));
    double[][] reached = gram(new double[][][] {values});
    double weight = totalWeight / count;
    double missed = 0;
    for (int j = 0; j < means.length; j++) {
      for (int k = 0; k <= j; k++) {
        missed = Math.max(missed, Math.abs(reached[j][k] - cosines[j][k]));
      }
      values[j] =
          Vectors.plus(Vectors.filled(count, means[j]), lengths[j] / Math.sqrt(weight), values[j]);
    }
    return new StandIns(
        values, weight, weight * totalWeight / Vectors.dot(weights, weights), rounding + missed);
  }

  /** The lower triangle, summed over the chunks. */
  private static double[][] gram(double[][][] chunks) {
    int size = chunks[0].length;
    int tile = Kernels.TILE;
    double[][] gram = new double[size + tile][size + tile];
    double[] products = new double[tile * tile];
    for (double[][] chunk : chunks) {
      double[][] padded = Arrays.copyOf(chunk, size + tile);
      Arrays.fill(padded, size, padded.length, chunk[0]);
      for (int j = 0; j < size; j += tile) {
        for (int k = 0; k <= j; k += tile) {
          Kernels.BEST.dotTile(padded, j, padded, k, chunk[0].length, products);
          for (int at = 0; at < products.length; at++) {
            gram[j + at / tile][k + at % tile] += products[at];
          }
        }
      }
    }
    return gram;
  }

  /**
   * Reflects (0, x, 0, …) so that the first axis becomes the constant, which keeps all products.
   */
  private static double[] summingToZero(double[] x, int length) {
    double root = Math.sqrt(length);
    double sum = Arrays.stream(x).sum();
    double[] reflected = Vectors.filled(length, -sum / (root * (root - 1)));
    reflected[0] = sum / root;
    for (int i = 0; i < x.length; i++) {
      reflected[1 + i] += x[i];
    }
    return reflected;
  }

  /** Writes this fold's rows of a weighted combination of the vectors, whose mean is given. */
  void combine(double[] coefficients, double mean, double[] all) {
    int[] used = Vectors.support(coefficients);
    for (int chunk = 0; chunk < centred.length; chunk++) {
      double[] sum = new double[centred[chunk][0].length];
      for (int vector : used) {
        Vectors.add(coefficients[vector], centred[chunk][vector], sum);
      }
      for (int i = 0, at = chunk * CHUNK; i < sum.length; i++, at++) {
        all[rows[at]] = sum[i] + mean * roots[at];
      }
    }
  }
}

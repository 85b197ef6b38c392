package sparksmop.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import sparksmop.internal.matrix.block.ScanKernels;

/** The scan's loops on vector instructions, unrolled by hand so that sums stay in registers. */
public final class VectorScanKernels implements ScanKernels {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final int STEP = LANES.length();

  @Override
  public double dot(double[] values, int at, double[] vector) {
    DoubleVector sums = DoubleVector.zero(LANES);
    int whole = LANES.loopBound(vector.length);
    for (int k = 0; k < whole; k += STEP) {
      sums =
          DoubleVector.fromArray(LANES, values, at + k)
              .fma(DoubleVector.fromArray(LANES, vector, k), sums);
    }
    return sums.reduceLanes(VectorOperators.ADD) + rest(values, at, vector, whole);
  }

  @Override
  public void dots(double[] values, int columns, double[] vector, double[] out) {
    // A column from each quarter of the block: four long streams, which the prefetcher follows.
    int quarter = columns / 4;
    for (int j = 0; j < quarter; j++) {
      dotFour(values, j, quarter, vector, out);
    }
    for (int j = 4 * quarter; j < columns; j++) {
      dotFour(values, j, 0, vector, out);
    }
  }

  @Override
  public double squares(double[] values, int at, double[] weights) {
    DoubleVector sums = DoubleVector.zero(LANES);
    int k = 0;
    for (; k <= weights.length - STEP; k += STEP) {
      DoubleVector value = DoubleVector.fromArray(LANES, values, at + k);
      sums = DoubleVector.fromArray(LANES, weights, k).mul(value).fma(value, sums);
    }
    double sum = sums.reduceLanes(VectorOperators.ADD);
    for (; k < weights.length; k++) {
      sum += weights[k] * values[at + k] * values[at + k];
    }
    return sum;
  }

  @Override
  public void times(double[] x, double[] y, double[] out, int at) {
    int k = 0;
    for (; k <= x.length - STEP; k += STEP) {
      DoubleVector.fromArray(LANES, x, k)
          .mul(DoubleVector.fromArray(LANES, y, k))
          .intoArray(out, at + k);
    }
    for (; k < x.length; k++) {
      out[at + k] = x[k] * y[k];
    }
  }

  @Override
  public void add(double[] values, int from, int count, double[] out, int at) {
    int k = 0;
    for (; k <= count - STEP; k += STEP) {
      DoubleVector.fromArray(LANES, values, from + k)
          .add(DoubleVector.fromArray(LANES, out, at + k))
          .intoArray(out, at + k);
    }
    for (; k < count; k++) {
      out[at + k] += values[from + k];
    }
  }

  private static void dotFour(double[] values, int first, int gap, double[] vector, double[] out) {
    int at = first * vector.length;
    int stride = gap * vector.length;
    int whole = LANES.loopBound(vector.length);
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0, s2 = s0, s3 = s0;
    for (int k = 0; k < whole; k += STEP) {
      DoubleVector v = DoubleVector.fromArray(LANES, vector, k);
      s0 = DoubleVector.fromArray(LANES, values, at + k).fma(v, s0);
      s1 = DoubleVector.fromArray(LANES, values, at + stride + k).fma(v, s1);
      s2 = DoubleVector.fromArray(LANES, values, at + 2 * stride + k).fma(v, s2);
      s3 = DoubleVector.fromArray(LANES, values, at + 3 * stride + k).fma(v, s3);
    }
    double t0 = s0.reduceLanes(VectorOperators.ADD);
    double t1 = s1.reduceLanes(VectorOperators.ADD);
    double t2 = s2.reduceLanes(VectorOperators.ADD);
    double t3 = s3.reduceLanes(VectorOperators.ADD);
    for (int k = whole; k < vector.length; k++) {
      t0 += values[at + k] * vector[k];
      t1 += values[at + stride + k] * vector[k];
      t2 += values[at + 2 * stride + k] * vector[k];
      t3 += values[at + 3 * stride + k] * vector[k];
    }
    out[first] = t0;
    out[first + gap] = t1;
    out[first + 2 * gap] = t2;
    out[first + 3 * gap] = t3;
  }

  private static double rest(double[] values, int at, double[] vector, int from) {
    double sum = 0;
    for (int k = from; k < vector.length; k++) {
      sum += values[at + k] * vector[k];
    }
    return sum;
  }
}

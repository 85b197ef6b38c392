package sparksmop.internal.matrix.block;

import sparksmop.internal.linalg.Simd;

/** The scan's loops for a JVM without the vector module. */
public final class ScalarScanKernels implements ScanKernels {
  static final ScanKernels BEST =
      Simd.load(ScanKernels.class, "VectorScanKernels", ScalarScanKernels::new);

  @Override
  public double dot(double[] values, int at, double[] vector) {
    double even = 0;
    double odd = 0;
    int k = 0;
    for (; k < vector.length - 1; k += 2) {
      even += values[at + k] * vector[k];
      odd += values[at + k + 1] * vector[k + 1];
    }
    return even + odd + (k < vector.length ? values[at + k] * vector[k] : 0);
  }

  @Override
  public void dots(double[] values, int columns, double[] vector, double[] out) {
    for (int j = 0; j < columns; j++) {
      out[j] = dot(values, j * vector.length, vector);
    }
  }

  @Override
  public double squares(double[] values, int at, double[] weights) {
    double sum = 0;
    for (int k = 0; k < weights.length; k++) {
      sum += weights[k] * values[at + k] * values[at + k];
    }
    return sum;
  }

  @Override
  public void times(double[] x, double[] y, double[] out, int at) {
    for (int k = 0; k < x.length; k++) {
      out[at + k] = x[k] * y[k];
    }
  }

  @Override
  public void add(double[] values, int from, int count, double[] out, int at) {
    for (int k = 0; k < count; k++) {
      out[at + k] += values[from + k];
    }
  }
}

package sparksmop.internal.linalg;

import org.jspecify.annotations.Nullable;

/** Kernels for a JVM without the vector module. Independent sums keep its pipelines full. */
final class ScalarKernels implements Kernels {
  @Override
  public double dot(double[] x, double[] y, int n) {
    double even = 0;
    double odd = 0;
    int k = 0;
    for (; k + 1 < n; k += 2) {
      even += x[k] * y[k];
      odd += x[k + 1] * y[k + 1];
    }
    return even + odd + (k < n ? x[k] * y[k] : 0);
  }

  @Override
  public double dotFrom(double origin, double[] x, double @Nullable [] scales, double[] y) {
    double sum = 0;
    for (int k = 0; k < x.length; k++) {
      sum += (x[k] - origin) * (scales == null ? y[k] : scales[k] * y[k]);
    }
    return sum;
  }

  @Override
  public void axpy(double a, double[] x, double[] y, int n) {
    for (int k = 0; k < n; k++) {
      y[k] += a * x[k];
    }
  }

  @Override
  public void dotFour(double[][] xs, int first, double[] y, int n, double[] out, int at) {
    double[] x0 = xs[first];
    double[] x1 = xs[first + 1];
    double[] x2 = xs[first + 2];
    double[] x3 = xs[first + 3];
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int k = 0; k < n; k++) {
      s0 += x0[k] * y[k];
      s1 += x1[k] * y[k];
      s2 += x2[k] * y[k];
      s3 += x3[k] * y[k];
    }
    out[at] = s0;
    out[at + 1] = s1;
    out[at + 2] = s2;
    out[at + 3] = s3;
  }

  @Override
  public void axpyFour(double[] a, double[][] xs, int first, double[] y, int n) {
    for (int i = first; i < first + TILE; i++) {
      axpy(a[i], xs[i], y, n);
    }
  }

  @Override
  public void dotTile(double[][] xs, int x, double[][] ys, int y, int n, double[] out) {
    for (int i = 0; i < TILE; i++) {
      dotFour(ys, y, xs[x + i], n, out, TILE * i);
    }
  }

  @Override
  public void exp(double[] x) {
    for (int k = 0; k < x.length; k++) {
      x[k] = Math.exp(x[k]);
    }
  }

  @Override
  public int lanes() {
    return 4;
  }

  @Override
  public void addInterleaved(
      int @Nullable [] rows,
      double[] values,
      int from,
      int to,
      int top,
      double[] interleaved,
      double[] out) {
    for (int i = 0; i < out.length; i += 4) {
      double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
      for (int k = from; k < to; k++) {
        int at = ((rows == null ? k : rows[k]) - top) * out.length + i;
        s0 += values[k] * interleaved[at];
        s1 += values[k] * interleaved[at + 1];
        s2 += values[k] * interleaved[at + 2];
        s3 += values[k] * interleaved[at + 3];
      }
      out[i] += s0;
      out[i + 1] += s1;
      out[i + 2] += s2;
      out[i + 3] += s3;
    }
  }
}

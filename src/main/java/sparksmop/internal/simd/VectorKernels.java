package sparksmop.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Kernels;

/** The driver's kernels, unrolled by hand so that every sum stays in a register. */
public final class VectorKernels implements Kernels {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final int STEP = LANES.length();

  @Override
  public double dot(double[] x, double[] y, int n) {
    DoubleVector even = DoubleVector.zero(LANES);
    DoubleVector odd = even;
    int k = 0;
    for (; k <= n - 2 * STEP; k += 2 * STEP) {
      even = DoubleVector.fromArray(LANES, x, k).fma(DoubleVector.fromArray(LANES, y, k), even);
      odd =
          DoubleVector.fromArray(LANES, x, k + STEP)
              .fma(DoubleVector.fromArray(LANES, y, k + STEP), odd);
    }
    double sum = even.add(odd).reduceLanes(VectorOperators.ADD);
    for (; k < n; k++) {
      sum += x[k] * y[k];
    }
    return sum;
  }

  @Override
  public double dotFrom(double origin, double[] x, double @Nullable [] scales, double[] y) {
    DoubleVector sums = DoubleVector.zero(LANES);
    int whole = LANES.loopBound(x.length);
    if (scales == null) {
      for (int k = 0; k < whole; k += STEP) {
        sums =
            DoubleVector.fromArray(LANES, x, k)
                .sub(origin)
                .fma(DoubleVector.fromArray(LANES, y, k), sums);
      }
    } else {
      for (int k = 0; k < whole; k += STEP) {
        DoubleVector scaled =
            DoubleVector.fromArray(LANES, scales, k).mul(DoubleVector.fromArray(LANES, y, k));
        sums = DoubleVector.fromArray(LANES, x, k).sub(origin).fma(scaled, sums);
      }
    }
    double sum = sums.reduceLanes(VectorOperators.ADD);
    for (int k = whole; k < x.length; k++) {
      sum += (x[k] - origin) * (scales == null ? y[k] : scales[k] * y[k]);
    }
    return sum;
  }

  @Override
  public void axpy(double a, double[] x, double[] y, int n) {
    DoubleVector factor = DoubleVector.broadcast(LANES, a);
    int k = 0;
    for (; k <= n - STEP; k += STEP) {
      DoubleVector.fromArray(LANES, x, k)
          .fma(factor, DoubleVector.fromArray(LANES, y, k))
          .intoArray(y, k);
    }
    for (; k < n; k++) {
      y[k] += a * x[k];
    }
  }

  @Override
  public void dotFour(double[][] xs, int first, double[] y, int n, double[] out, int at) {
    double[] x0 = xs[first];
    double[] x1 = xs[first + 1];
    double[] x2 = xs[first + 2];
    double[] x3 = xs[first + 3];
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0, s2 = s0, s3 = s0;
    int k = 0;
    for (; k <= n - STEP; k += STEP) {
      DoubleVector v = DoubleVector.fromArray(LANES, y, k);
      s0 = DoubleVector.fromArray(LANES, x0, k).fma(v, s0);
      s1 = DoubleVector.fromArray(LANES, x1, k).fma(v, s1);
      s2 = DoubleVector.fromArray(LANES, x2, k).fma(v, s2);
      s3 = DoubleVector.fromArray(LANES, x3, k).fma(v, s3);
    }
    double t0 = s0.reduceLanes(VectorOperators.ADD);
    double t1 = s1.reduceLanes(VectorOperators.ADD);
    double t2 = s2.reduceLanes(VectorOperators.ADD);
    double t3 = s3.reduceLanes(VectorOperators.ADD);
    for (; k < n; k++) {
      t0 += x0[k] * y[k];
      t1 += x1[k] * y[k];
      t2 += x2[k] * y[k];
      t3 += x3[k] * y[k];
    }
    out[at] = t0;
    out[at + 1] = t1;
    out[at + 2] = t2;
    out[at + 3] = t3;
  }

  @Override
  public void axpyFour(double[] a, double[][] xs, int first, double[] y, int n) {
    double[] x0 = xs[first];
    double[] x1 = xs[first + 1];
    double[] x2 = xs[first + 2];
    double[] x3 = xs[first + 3];
    DoubleVector a0 = DoubleVector.broadcast(LANES, a[first]);
    DoubleVector a1 = DoubleVector.broadcast(LANES, a[first + 1]);
    DoubleVector a2 = DoubleVector.broadcast(LANES, a[first + 2]);
    DoubleVector a3 = DoubleVector.broadcast(LANES, a[first + 3]);
    int k = 0;
    for (; k <= n - STEP; k += STEP) {
      DoubleVector sum = DoubleVector.fromArray(LANES, y, k);
      sum = DoubleVector.fromArray(LANES, x0, k).fma(a0, sum);
      sum = DoubleVector.fromArray(LANES, x1, k).fma(a1, sum);
      sum = DoubleVector.fromArray(LANES, x2, k).fma(a2, sum);
      sum = DoubleVector.fromArray(LANES, x3, k).fma(a3, sum);
      sum.intoArray(y, k);
    }
    for (; k < n; k++) {
      y[k] += a[first] * x0[k] + a[first + 1] * x1[k] + a[first + 2] * x2[k] + a[first + 3] * x3[k];
    }
  }

  @Override
  public void dotTile(double[][] xs, int x, double[][] ys, int y, int n, double[] out) {
    int whole = LANES.loopBound(n);
    dotHalfTile(xs[x], xs[x + 1], ys, y, whole, out, 0);
    dotHalfTile(xs[x + 2], xs[x + 3], ys, y, whole, out, 2 * TILE);
    for (int k = whole; k < n; k++) {
      for (int i = 0; i < TILE; i++) {
        for (int j = 0; j < TILE; j++) {
          out[TILE * i + j] += xs[x + i][k] * ys[y + j][k];
        }
      }
    }
  }

  /** Eight sums fit the sixteen registers of AVX2, and the compiler's budget for inlining. */
  private static void dotHalfTile(
      double[] x0, double[] x1, double[][] ys, int y, int n, double[] out, int at) {
    double[] y0 = ys[y];
    double[] y1 = ys[y + 1];
    double[] y2 = ys[y + 2];
    double[] y3 = ys[y + 3];
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0, s2 = s0, s3 = s0;
    DoubleVector t0 = s0, t1 = s0, t2 = s0, t3 = s0;
    for (int k = 0; k < n; k += STEP) {
      DoubleVector u0 = DoubleVector.fromArray(LANES, x0, k);
      DoubleVector u1 = DoubleVector.fromArray(LANES, x1, k);
      DoubleVector v0 = DoubleVector.fromArray(LANES, y0, k);
      s0 = u0.fma(v0, s0);
      t0 = u1.fma(v0, t0);
      DoubleVector v1 = DoubleVector.fromArray(LANES, y1, k);
      s1 = u0.fma(v1, s1);
      t1 = u1.fma(v1, t1);
      DoubleVector v2 = DoubleVector.fromArray(LANES, y2, k);
      s2 = u0.fma(v2, s2);
      t2 = u1.fma(v2, t2);
      DoubleVector v3 = DoubleVector.fromArray(LANES, y3, k);
      s3 = u0.fma(v3, s3);
      t3 = u1.fma(v3, t3);
    }
    out[at] = s0.reduceLanes(VectorOperators.ADD);
    out[at + 1] = s1.reduceLanes(VectorOperators.ADD);
    out[at + 2] = s2.reduceLanes(VectorOperators.ADD);
    out[at + 3] = s3.reduceLanes(VectorOperators.ADD);
    out[at + TILE] = t0.reduceLanes(VectorOperators.ADD);
    out[at + TILE + 1] = t1.reduceLanes(VectorOperators.ADD);
    out[at + TILE + 2] = t2.reduceLanes(VectorOperators.ADD);
    out[at + TILE + 3] = t3.reduceLanes(VectorOperators.ADD);
  }

  @Override
  public void exp(double[] x) {
    VectorExp.apply(x);
  }

  @Override
  public int lanes() {
    return STEP;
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
    if (out.length == STEP) {
      addNarrow(rows, values, from, to, top, interleaved, out);
    } else {
      addWide(rows, values, from, to, top, interleaved, out);
    }
  }

  private static void addNarrow(
      int @Nullable [] rows,
      double[] values,
      int from,
      int to,
      int top,
      double[] interleaved,
      double[] out) {
    DoubleVector even = DoubleVector.fromArray(LANES, out, 0);
    DoubleVector odd = DoubleVector.zero(LANES);
    int k = from;
    for (; k + 1 < to; k += 2) {
      int first = STEP * ((rows == null ? k : rows[k]) - top);
      int second = STEP * ((rows == null ? k + 1 : rows[k + 1]) - top);
      even =
          DoubleVector.fromArray(LANES, interleaved, first)
              .fma(DoubleVector.broadcast(LANES, values[k]), even);
      odd =
          DoubleVector.fromArray(LANES, interleaved, second)
              .fma(DoubleVector.broadcast(LANES, values[k + 1]), odd);
    }
    even.add(odd).intoArray(out, 0);
    for (int lane = 0; lane < STEP && k < to; lane++) {
      out[lane] += values[k] * interleaved[STEP * ((rows == null ? k : rows[k]) - top) + lane];
    }
  }

  private static void addWide(
      int @Nullable [] rows,
      double[] values,
      int from,
      int to,
      int top,
      double[] interleaved,
      double[] out) {
    DoubleVector s0 = DoubleVector.fromArray(LANES, out, 0);
    DoubleVector s1 = DoubleVector.fromArray(LANES, out, STEP);
    DoubleVector s2 = DoubleVector.fromArray(LANES, out, 2 * STEP);
    DoubleVector s3 = DoubleVector.fromArray(LANES, out, 3 * STEP);
    for (int k = from; k < to; k++) {
      int at = WIDE * STEP * ((rows == null ? k : rows[k]) - top);
      DoubleVector value = DoubleVector.broadcast(LANES, values[k]);
      s0 = DoubleVector.fromArray(LANES, interleaved, at).fma(value, s0);
      s1 = DoubleVector.fromArray(LANES, interleaved, at + STEP).fma(value, s1);
      s2 = DoubleVector.fromArray(LANES, interleaved, at + 2 * STEP).fma(value, s2);
      s3 = DoubleVector.fromArray(LANES, interleaved, at + 3 * STEP).fma(value, s3);
    }
    s0.intoArray(out, 0);
    s1.intoArray(out, STEP);
    s2.intoArray(out, 2 * STEP);
    s3.intoArray(out, 3 * STEP);
  }
}

package sparksmop.internal.linalg;

import org.jspecify.annotations.Nullable;

/** The dense loops that the driver spends its time in. All work on the first n entries. */
public interface Kernels {
  Kernels BEST = Simd.load(Kernels.class, "VectorKernels", ScalarKernels::new);

  /** The side of the square of products that {@link #dotTile} computes. */
  int TILE = 4;

  /** How many registers of sums a wide {@link #addInterleaved} keeps. */
  int WIDE = 4;

  double dot(double[] x, double[] y, int n);

  /** Σ (x − origin) · scale · y over all of x. Null scales are 1. */
  double dotFrom(double origin, double[] x, double @Nullable [] scales, double[] y);

  /** y += a·x. */
  void axpy(double a, double[] x, double[] y, int n);

  /** out[at + i] = xs[first + i]ᵀy for four vectors. */
  void dotFour(double[][] xs, int first, double[] y, int n, double[] out, int at);

  /** y += Σ a[first + i]·xs[first + i] over four vectors. */
  void axpyFour(double[] a, double[][] xs, int first, double[] y, int n);

  /** out[4i + j] = xs[x + i]ᵀys[y + j] for four vectors of each. */
  void dotTile(double[][] xs, int x, double[][] ys, int y, int n, double[] out);

  /** Replaces each entry by its exponential, which may be off in its last bit or two. */
  void exp(double[] x);

  /** How many doubles one instruction takes. */
  int lanes();

  /**
   * out[i] += Σ values[k] · interleaved[(rows[k] − top) · out.length + i] for k in [from, to). Null
   * rows mean every row. The length of out is {@link #lanes}, or {@link #WIDE} times that.
   */
  void addInterleaved(
      int @Nullable [] rows,
      double[] values,
      int from,
      int to,
      int top,
      double[] interleaved,
      double[] out);
}

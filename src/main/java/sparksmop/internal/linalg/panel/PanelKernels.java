package sparksmop.internal.linalg.panel;

import sparksmop.internal.linalg.Simd;

/**
 * The loops over a panel: some vectors interleaved row by row. Its width is one, two or three times
 * {@link #lanes}, and the products of a column take that many consecutive places.
 */
public interface PanelKernels {
  PanelKernels BEST = Simd.load(PanelKernels.class, "VectorPanelKernels", ScalarPanelKernels::new);

  /** How many columns a kernel takes at a time. It may write results for as many as that. */
  int TILE = 8;

  /** How many doubles one instruction takes. */
  int lanes();

  /** Multiplies dense columns with as many rows of the panel, from panelAt on. */
  void multiply(Dense columns, double[] panel, int panelAt, int width, double[] out, int outAt);

  /** Multiplies the sparse columns [from, to) with the panel. */
  void multiply(SparseColumns columns, int from, int to, double[] panel, int width, double[] out);

  /**
   * The first column in [from, to) with a product that, times the column's factor, exceeds the
   * threshold of its lane; or to.
   *
   * @param signed whether to compare the products themselves, and not their magnitudes
   */
  int firstAbove(
      double[] products, int from, int to, double[] factors, double[] thresholds, boolean signed);

  /** So many columns, of which column j has its rows at values[at + j · stride] and after. */
  record Dense(double[] values, int at, int stride, int count, int rows) {
    /** Where a column starts. Past the last one, the last one stands in. */
    public int start(int column) {
      return at + Math.min(column, count - 1) * stride;
    }
  }
}

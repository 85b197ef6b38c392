package sparksmop.internal.matrix.block;

/** The dense loops of a scan. A panel is {@link #panelWidth} vectors, interleaved row by row. */
public interface ScanKernels {
  /** The most columns that {@link #multiply} takes. */
  int TILE_HEIGHT = 4;

  /** The fastest that this JVM can run. */
  static ScanKernels best() {
    return ScalarScanKernels.BEST;
  }

  int panelWidth();

  /** The product of the vector and as many values from this place on. */
  double dot(double[] values, int at, double[] vector);

  /** out[j] = the product of the vector and column j, for so many consecutive columns. */
  void dots(double[] values, int columns, double[] vector, double[] out);

  /** tile[i · panelWidth + r] = the product of column i, from this place on, and vector r. */
  void multiply(double[] values, int at, int columns, int rows, double[] panel, double[] tile);

  /** out[at + k] = x[k] · y[k] for all of x. */
  void times(double[] x, double[] y, double[] out, int at);

  /** out[at + k] += values[from + k] for so many values; none if the count is negative. */
  void add(double[] values, int from, int count, double[] out, int at);

  /** Makes a vector the one at this place of a panel. */
  default void interleave(double[] vector, double[] panel, int place) {
    int width = panelWidth();
    for (int k = 0; k < vector.length; k++) {
      panel[k * width + place] = vector[k];
    }
  }
}

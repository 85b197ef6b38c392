package sparksmop.internal.matrix.block;

/** The dense loops of a scan with one vector. */
public interface ScanKernels {
  /** The fastest that this JVM can run. */
  static ScanKernels best() {
    return ScalarScanKernels.BEST;
  }

  /** The product of the vector and as many values from this place on. */
  double dot(double[] values, int at, double[] vector);

  /** out[j] = the product of the vector and column j, for so many consecutive columns. */
  void dots(double[] values, int columns, double[] vector, double[] out);

  /** Σ weight · value², over as many values from this place on. */
  double squares(double[] values, int at, double[] weights);

  /** out[at + k] = x[k] · y[k] for all of x. */
  void times(double[] x, double[] y, double[] out, int at);

  /** out[at + k] += values[from + k] for so many values; none if the count is negative. */
  void add(double[] values, int from, int count, double[] out, int at);
}

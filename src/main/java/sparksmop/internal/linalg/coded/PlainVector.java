package sparksmop.internal.linalg.coded;

import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Vectors;

/** A dense column's own doubles, less an origin that is subtracted whenever one is read. */
public record PlainVector(double[] values, double origin) implements SharedVector {
  @Override
  public int length() {
    return values.length;
  }

  @Override
  public void expand(int first, int count, double[] out, int outAt) {
    for (int i = 0; i < count; i++) {
      out[outAt + i] = values[first + i] - origin;
    }
  }

  @Override
  public double dot(double[] y) {
    return Kernels.BEST.dotFrom(origin, values, null, y);
  }

  @Override
  public double dot(double[] scales, double[] y) {
    return Kernels.BEST.dotFrom(origin, values, scales, y);
  }

  @Override
  public double squaredNorm(double[] scales) {
    double[] scaled = new double[values.length];
    addTo(1, scales, scaled);
    return Vectors.dot(scaled, scaled);
  }

  @Override
  public void addTo(double multiple, double[] scales, double[] sum) {
    for (int i = 0; i < values.length; i++) {
      sum[i] += multiple * scales[i] * (values[i] - origin);
    }
  }

  void addTo(double multiple, double[] sum) {
    for (int i = 0; i < values.length; i++) {
      sum[i] += multiple * (values[i] - origin);
    }
  }

  @Override
  public Shifted shifted(double[] scales) {
    double mean = dot(scales, scales) / Vectors.dot(scales, scales);
    return new Shifted(new PlainVector(values, origin + mean), 1);
  }
}

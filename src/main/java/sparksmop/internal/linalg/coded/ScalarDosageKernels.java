package sparksmop.internal.linalg.coded;

/** The dosage loops for a JVM without the vector module, and for the last rows of a vector. */
final class ScalarDosageKernels implements DosageKernels {
  @Override
  public double dot(DosageVector x, int from, int to, double[] y) {
    double even = 0;
    double odd = 0;
    int i = from;
    for (; i + 1 < to; i += 2) {
      even += x.steps(i) * y[i];
      odd += x.steps(i + 1) * y[i + 1];
    }
    return even + odd + (i < to ? x.steps(i) * y[i] : 0);
  }

  @Override
  public double dot(DosageVector x, int from, int to, double[] scales, double[] y) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += x.steps(i) * scales[i] * y[i];
    }
    return sum;
  }

  @Override
  public double squares(DosageVector x, int from, int to, double[] weights) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += x.steps(i) * x.steps(i) * weights[i];
    }
    return sum;
  }

  @Override
  public void add(
      DosageVector x, int from, int to, double multiple, double[] scales, double[] sum) {
    for (int i = from; i < to; i++) {
      sum[i] += multiple * scales[i] * x.steps(i);
    }
  }

  @Override
  public void addTwo(
      DosageVector x, DosageVector y, int from, int to, double a, double b, double[] sum) {
    for (int i = from; i < to; i++) {
      sum[i] += a * x.steps(i) + b * y.steps(i);
    }
  }

  @Override
  public void expand(DosageVector x, int from, int to, double multiple, double[] out, int shift) {
    for (int i = from; i < to; i++) {
      out[shift + i] = multiple * x.steps(i);
    }
  }
}

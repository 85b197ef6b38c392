package sparksmop.internal.linalg.panel;

import java.util.Arrays;

/** The panel's loops for a JVM without the vector module. Four sums stand in for the lanes. */
public final class ScalarPanelKernels implements PanelKernels {
  private static final int LANES = 4;

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void multiply(
      Dense columns, double[] panel, int panelAt, int width, double[] out, int outAt) {
    double[] values = columns.values();
    for (int j = 0; j < columns.count(); j++) {
      int start = columns.start(j);
      for (int lane = 0; lane < width; lane += LANES) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int k = 0, at = panelAt + lane; k < columns.rows(); k++, at += width) {
          double value = values[start + k];
          s0 += value * panel[at];
          s1 += value * panel[at + 1];
          s2 += value * panel[at + 2];
          s3 += value * panel[at + 3];
        }
        int to = outAt + j * width + lane;
        out[to] = s0;
        out[to + 1] = s1;
        out[to + 2] = s2;
        out[to + 3] = s3;
      }
    }
  }

  @Override
  public void multiply(
      SparseColumns columns, int from, int to, double[] panel, int width, double[] out) {
    Arrays.fill(out, 0, (to - from) * width, 0);
    for (int j = from; j < to; j++) {
      for (int k = columns.start(j); k < columns.start(j + 1); k++) {
        double value = columns.value(k);
        int at = columns.row(k) * width;
        for (int lane = 0; lane < width; lane++) {
          out[(j - from) * width + lane] += value * panel[at + lane];
        }
      }
    }
  }

  @Override
  public int firstAbove(
      double[] products, int from, int to, double[] factors, double[] thresholds, boolean signed) {
    for (int j = from; j < to; j++) {
      for (int lane = 0; lane < thresholds.length; lane++) {
        double product = factors[j] * products[j * thresholds.length + lane];
        if ((signed ? product : Math.abs(product)) > thresholds[lane]) {
          return j;
        }
      }
    }
    return to;
  }
}

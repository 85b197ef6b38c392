package sparksmop.internal.solver.problem;

import java.util.List;
import sparksmop.internal.matrix.Column;

/** Sums over the columns as the input has them, as if computed in twice the precision. */
public final class Compensated {
  private Compensated() {}

  /** b − intercept − Σ coefficient · column, with an intercept for each label. */
  public static double[] residual(
      LabelLayout layout,
      double[] labels,
      double[] intercepts,
      List<Column> columns,
      double[] coefficients) {
    double[] sums = labels.clone();
    double[] errors = new double[sums.length];
    for (int label = 0; label < intercepts.length; label++) {
      for (int i = label * layout.rows(); i < (label + 1) * layout.rows(); i++) {
        accumulate(sums, errors, i, -intercepts[label]);
      }
    }
    for (int j = 0; j < coefficients.length; j++) {
      int[] rows = columns.get(j).rows();
      double[] values = columns.get(j).values();
      int first = layout.firstRow(columns.get(j).id());
      for (int k = 0; k < values.length; k++) {
        int i = first + (rows == null ? k : rows[k]);
        double product = -coefficients[j] * values[k];
        errors[i] += Math.fma(-coefficients[j], values[k], -product);
        accumulate(sums, errors, i, product);
      }
    }
    for (int i = 0; i < sums.length; i++) {
      sums[i] += errors[i];
    }
    return sums;
  }

  /** Σ column · scale · (y + tail), over the rows from the first on. */
  static double correlation(Column column, int first, double[] scales, double[] y, double[] tail) {
    double[] sum = {0};
    double[] error = {0};
    int[] rows = column.rows();
    double[] values = column.values();
    for (int k = 0; k < values.length; k++) {
      int i = first + (rows == null ? k : rows[k]);
      double entry = values[k] * scales[i];
      double entryError = Math.fma(values[k], scales[i], -entry);
      double product = entry * y[i];
      error[0] += Math.fma(entry, y[i], -product) + entryError * y[i] + entry * tail[i];
      accumulate(sum, error, 0, product);
    }
    return sum[0] + error[0];
  }

  /** Knuth's two-sum. */
  private static void accumulate(double[] sums, double[] errors, int i, double addend) {
    double sum = sums[i] + addend;
    double absorbed = sum - sums[i];
    errors[i] += (sums[i] - (sum - absorbed)) + (addend - absorbed);
    sums[i] = sum;
  }
}

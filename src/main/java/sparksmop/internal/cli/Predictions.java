package sparksmop.internal.cli;

import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.model.LinearModel;

/** A model's values on consecutive rows. Not a record, which Spark's Kryo cannot write. */
final class Predictions implements Serializable {
  private static final long serialVersionUID = 1L;

  final double[] values;
  final String @Nullable [] ids;
  final Totals totals = new Totals();

  /** Sums over rows. The error is weighted, and covers the rows that have a label. */
  static final class Totals implements Serializable {
    private static final long serialVersionUID = 1L;

    private long rows;
    private double weight;
    private double squaredError;

    Totals plus(Totals other) {
      Totals sum = new Totals();
      sum.rows = rows + other.rows;
      sum.weight = weight + other.weight;
      sum.squaredError = squaredError + other.squaredError;
      return sum;
    }

    long rows() {
      return rows;
    }

    OptionalDouble rootMeanSquaredError() {
      return weight > 0
          ? OptionalDouble.of(Math.sqrt(squaredError / weight))
          : OptionalDouble.empty();
    }

    private void add(double error, double rowWeight) {
      rows++;
      if (!Double.isNaN(error)) {
        weight += rowWeight;
        squaredError += rowWeight * error * error;
      }
    }
  }

  Predictions(LinearModel model, RowBlock rows) {
    double[] weights = rows.weights();
    int[][] factors = model.factors();
    ids = rows.facts().ids();
    values = new double[rows.rows()];
    for (int row = 0; row < values.length; row++) {
      int from = rows.starts()[row];
      int to = rows.starts()[row + 1];
      values[row] =
          model.predict(
              factors,
              column -> {
                int entry = Arrays.binarySearch(rows.columns(), from, to, column);
                return entry < 0 ? 0 : rows.values()[entry];
              });
      totals.add(values[row] - rows.labels()[row], weights == null ? 1 : weights[row]);
    }
  }
}

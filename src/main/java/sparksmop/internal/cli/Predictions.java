package sparksmop.internal.cli;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.model.LinearModel;

/** Each model's values on consecutive rows. Not a record, which Spark's Kryo cannot write. */
final class Predictions implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Label by label; NaN in a row that lacks a number that the model needs. */
  final double[][] scores;

  final RowFacts facts;

  Predictions(List<LinearModel> models, RowBlock rows) {
    facts = rows.facts();
    scores = models.stream().map(model -> scores(model, rows)).toArray(double[][]::new);
  }

  /** NaN where the input does not have it. */
  double label(int which, int row) {
    List<double[]> labels = facts.labels();
    return which < labels.size() ? labels.get(which)[row] : Double.NaN;
  }

  private static double[] scores(LinearModel model, RowBlock rows) {
    int[][] factors = model.factors();
    double[] scores = new double[rows.rows()];
    for (int row = 0; row < scores.length; row++) {
      int from = rows.starts()[row];
      int to = rows.starts()[row + 1];
      scores[row] =
          model.predict(
              factors,
              column -> {
                int entry = Arrays.binarySearch(rows.columns(), from, to, column);
                return entry < 0 ? 0 : rows.values()[entry];
              });
    }
    return scores;
  }
}

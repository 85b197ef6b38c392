package sparksmop.internal.cli.predict;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.options.LossColumns;

/** Each model's values on consecutive rows. Not a record, which Spark's Kryo cannot write. */
public final class Predictions implements Serializable {
  private static final long serialVersionUID = 1L;

  /** By label, output and row; NaN in a row that lacks a number that the model needs. */
  private final double[][][] scores;

  public final RowFacts facts;

  /** The offset is the name of the column that the models need, if any. */
  public Predictions(List<LinearModel> models, @Nullable String offset, RowBlock rows) {
    facts = rows.facts();
    new LossColumns(offset, null, null).requireIn(facts.forLoss());
    scores =
        models.stream()
            .map(
                model ->
                    model.byOutput().stream()
                        .map(output -> scores(output, rows))
                        .toArray(double[][]::new))
            .toArray(double[][][]::new);
  }

  /** A row's linear predictors for one label. */
  double[] scores(int which, int row) {
    return Stream.of(scores[which]).mapToDouble(output -> output[row]).toArray();
  }

  /** NaN where the input does not have it. */
  double label(int which, int row) {
    List<double[]> labels = facts.labels();
    return which < labels.size() ? labels.get(which)[row] : Double.NaN;
  }

  /** For each of these values of a label, the scores of the rows that have it and a score. */
  double[][] scoresByClass(int which, double[] values) {
    return Arrays.stream(values)
        .mapToObj(
            value ->
                IntStream.range(0, facts.rows())
                    .filter(row -> label(which, row) == value)
                    .mapToDouble(row -> scores[which][0][row])
                    .filter(score -> !Double.isNaN(score))
                    .toArray())
        .toArray(double[][]::new);
  }

  private static double[] scores(LinearModel model, RowBlock rows) {
    int[][] factors = model.factors();
    double[] offsets = rows.facts().forLoss().offsets();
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
                  })
              + (offsets == null ? 0 : offsets[row]);
    }
    return scores;
  }
}
